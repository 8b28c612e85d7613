package io.cardlane.tools.demo.trial;

import io.cardlane.tools.demo.trial.TrialStep.Verdict;

/** How a step ended, before it is reported. */
record Grade(Verdict verdict, String detail) {
  static Grade ok(String detail) {
    return new Grade(Verdict.OK, detail);
  }

  static Grade accepted(String detail) {
    return new Grade(Verdict.ACCEPTED, detail);
  }

  static Grade skipped(String why) {
    return new Grade(Verdict.SKIPPED, why);
  }

  /**
   * @param advice empty for an adapter that has no file to point into
   */
  static Grade failed(String problem, String advice) {
    return new Grade(Verdict.FAILED, advice.isEmpty() ? problem : problem + ". " + advice);
  }

  boolean isOk() {
    return verdict == Verdict.OK;
  }

  boolean hasFailed() {
    return verdict == Verdict.FAILED;
  }
}
