package io.cardlane.tools.doctor;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.review.Need;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds base URLs that already hold what their adapter adds, such as {@code /v71/v71}. */
final class Paths {
  private static final Pattern VERSION = Pattern.compile("(?i)v\\d+(\\.\\d+)*");

  private Paths() {}

  static List<Check> check(List<Acquirer> acquirers) {
    Map<String, Check> found = new LinkedHashMap<>();
    for (Need need : Need.of(acquirers)) {
      List<String> doubled = doubled(need.url().segments());
      if (!doubled.isEmpty()) {
        String name = need.acquirer().name();
        String detail = name + " would call " + need.url();
        String fix =
            "remove /"
                + String.join("/", doubled)
                + " from the end of acquirers."
                + name
                + ".urls; the adapter adds its own";
        // A word may be repeated on purpose, as in /api/api; a version never is.
        boolean certain = doubled.stream().anyMatch(VERSION.asMatchPredicate());
        found.putIfAbsent(
            name,
            certain ? Check.failed("paths", detail, fix) : Check.warning("paths", detail, fix));
      }
    }
    return found.isEmpty()
        ? List.of(Check.ok("paths", "no URL has a doubled segment"))
        : List.copyOf(found.values());
  }

  /** The first run of segments that the next run repeats, or a version that another follows. */
  static List<String> doubled(List<String> segments) {
    for (int start = 0; start < segments.size(); start++) {
      for (int length = 1; start + 2 * length <= segments.size(); length++) {
        List<String> run = segments.subList(start, start + length);
        List<String> next = segments.subList(start + length, start + 2 * length);
        boolean twoVersions =
            length == 1
                && VERSION.matcher(run.get(0)).matches()
                && VERSION.matcher(next.get(0)).matches();
        if (twoVersions || (run.equals(next) && !run.contains(UrlPattern.ANY))) {
          return run;
        }
      }
    }
    return List.of();
  }
}
