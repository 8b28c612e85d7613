package io.cardlane.tools.replay;

import java.util.List;

/**
 * How one saved case went.
 *
 * @param trace each request, reply and condition, a line each
 * @param failures empty if it passed
 */
public record CaseResult(String name, String place, List<String> trace, List<String> failures) {
  public boolean passed() {
    return failures.isEmpty();
  }
}
