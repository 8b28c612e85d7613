package io.cardlane.tools.conformance;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * A rule of the protocol and the steps that try it.
 *
 * @param steps throw {@link Mismatch} at the first thing that is wrong
 */
record ConformanceCase(String name, String expected, Consumer<CaseRun> steps) {
  Verdict run(CaseRun run) {
    long start = System.nanoTime();
    try {
      steps.accept(run);
      return verdict(Verdict.Status.PASSED, expected, run.trail(), start);
    } catch (Mismatch mismatch) {
      return verdict(
          Verdict.Status.FAILED, expected + ": " + mismatch.expected, mismatch.came, start);
    } catch (CaseRun.Skipped skipped) {
      return verdict(Verdict.Status.SKIPPED, expected, String.valueOf(skipped.getMessage()), start);
    }
  }

  private Verdict verdict(Verdict.Status status, String wanted, String came, long start) {
    return new Verdict(
        name, status, wanted, came, Duration.ofNanos(System.nanoTime() - start).toMillis());
  }
}
