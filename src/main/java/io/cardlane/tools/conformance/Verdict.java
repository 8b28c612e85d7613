package io.cardlane.tools.conformance;

import java.util.List;

/**
 * How one case ended.
 *
 * @param came what the connector did, or why the case was skipped
 */
public record Verdict(String name, Status status, String expected, String came, long millis) {
  public enum Status {
    PASSED,
    FAILED,
    SKIPPED
  }

  public static long count(List<Verdict> verdicts, Status status) {
    return verdicts.stream().filter(verdict -> verdict.status == status).count();
  }
}
