package io.cardlane.console;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** This node's authorisations over the last hour, by minute, read from its own metrics. */
final class Traffic {
  static final int MINUTES = 60;

  /**
   * @param millis the sum over all calls
   */
  record Tally(long calls, long approved, long declined, long millis) {
    static final Tally ZERO = new Tally(0, 0, 0, 0);

    Tally plus(Tally other) {
      return new Tally(
          calls + other.calls,
          approved + other.approved,
          declined + other.declined,
          millis + other.millis);
    }

    Tally minus(Tally other) {
      return new Tally(
          calls - other.calls,
          approved - other.approved,
          declined - other.declined,
          millis - other.millis);
    }
  }

  private final MeterRegistry meters;
  private final Deque<Map<String, Tally>> totalsByMinute =
      new ArrayDeque<>(Collections.nCopies(MINUTES, Map.of()));

  Traffic(MeterRegistry meters) {
    this.meters = meters;
  }

  synchronized void closeMinute() {
    totalsByMinute.removeFirst();
    totalsByMinute.addLast(totals());
  }

  /** By acquirer, the oldest minute first; the last is still running. */
  synchronized Map<String, List<Tally>> lastHour() {
    Map<String, Tally> now = totals();
    Map<String, List<Tally>> hour = new TreeMap<>();
    now.forEach(
        (acquirer, total) -> {
          List<Tally> marks =
              Stream.concat(
                      totalsByMinute.stream()
                          .map(minute -> minute.getOrDefault(acquirer, Tally.ZERO)),
                      Stream.of(total))
                  .toList();
          hour.put(
              acquirer,
              IntStream.range(0, MINUTES)
                  .mapToObj(minute -> marks.get(minute + 1).minus(marks.get(minute)))
                  .toList());
        });
    return hour;
  }

  private Map<String, Tally> totals() {
    Map<String, Tally> totals = new HashMap<>();
    for (Timer timer :
        meters.find("cardlane.egress.calls").tag("operation", "authorize").timers()) {
      String outcome = timer.getId().getTag("outcome");
      long calls = timer.count();
      totals.merge(
          String.valueOf(timer.getId().getTag("acquirer")),
          new Tally(
              calls,
              "approved".equals(outcome) ? calls : 0,
              "declined".equals(outcome) ? calls : 0,
              (long) timer.totalTime(TimeUnit.MILLISECONDS)),
          Tally::plus);
    }
    return totals;
  }
}
