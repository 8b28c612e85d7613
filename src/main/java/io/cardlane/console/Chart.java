package io.cardlane.console;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;

/** One measure over the last hour, as bars in a box of 240 by 40. */
record Chart(String title, String headline, String scale, List<Bar> bars) {
  record Bar(int x, long y, long height) {}

  private static final int HEIGHT = 40;
  private static final int STEP = 4;

  static List<Chart> of(List<Traffic.Tally> minutes) {
    Traffic.Tally hour = minutes.stream().reduce(Traffic.Tally.ZERO, Traffic.Tally::plus);
    boolean decided = hour.approved() + hour.declined() > 0;
    return List.of(
        of(
            "Authorisations",
            String.format(Locale.ROOT, "%,d", hour.calls()),
            " a minute",
            minutes,
            Traffic.Tally::calls,
            1),
        of(
            "Approval rate",
            decided ? approvalRate(hour) + "%" : "none decided",
            "%",
            minutes,
            Chart::approvalRate,
            100),
        of(
            "Mean latency",
            hour.calls() == 0 ? "no calls" : latency(hour) + " ms",
            " ms",
            minutes,
            Chart::latency,
            1));
  }

  private static Chart of(
      String title,
      String headline,
      String unit,
      List<Traffic.Tally> minutes,
      ToLongFunction<Traffic.Tally> measure,
      long leastTop) {
    long top = Math.max(leastTop, minutes.stream().mapToLong(measure).max().orElse(0));
    List<Bar> bars = new ArrayList<>();
    for (int minute = 0; minute < minutes.size(); minute++) {
      if (minutes.get(minute).calls() > 0) {
        long height = Math.max(1, measure.applyAsLong(minutes.get(minute)) * HEIGHT / top);
        bars.add(new Bar(minute * STEP, HEIGHT - height, height));
      }
    }
    return new Chart(title, headline, "0 to " + top + unit, bars);
  }

  private static long approvalRate(Traffic.Tally tally) {
    return Math.round(100.0 * tally.approved() / Math.max(1, tally.approved() + tally.declined()));
  }

  private static long latency(Traffic.Tally tally) {
    return tally.millis() / Math.max(1, tally.calls());
  }
}
