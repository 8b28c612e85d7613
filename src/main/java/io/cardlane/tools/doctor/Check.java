package io.cardlane.tools.doctor;

import org.jspecify.annotations.Nullable;

/**
 * The result of one step.
 *
 * @param fix what to do; null when there is nothing to do
 */
public record Check(String step, Status status, String detail, @Nullable String fix) {
  public enum Status {
    OK,
    WARNING,
    FAILED,
    SKIPPED
  }

  static Check ok(String step, String detail) {
    return new Check(step, Status.OK, detail, null);
  }

  static Check warning(String step, String detail, String fix) {
    return new Check(step, Status.WARNING, detail, fix);
  }

  static Check failed(String step, String detail, String fix) {
    return new Check(step, Status.FAILED, detail, fix);
  }

  static Check skipped(String step, String why) {
    return new Check(step, Status.SKIPPED, why, null);
  }

  public boolean hasFailed() {
    return status == Status.FAILED;
  }
}
