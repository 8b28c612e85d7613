package io.cardlane.egress;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** The meters of outbound calls, each looked up in the registry only once. */
final class CallMetrics {
  private static final Duration[] BUCKETS =
      IntStream.of(5, 10, 25, 50, 100, 250, 500, 1000, 2000, 3000, 5000, 8000, 12_000, 20_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final MeterRegistry registry;
  private final Map<TimerKey, Timer> timers = new ConcurrentHashMap<>();
  private final Map<Lane, Counter> refusals = new EnumMap<>(Lane.class);

  private record TimerKey(String acquirer, Lane lane, String operation, String outcome) {}

  CallMetrics(MeterRegistry registry) {
    this.registry = registry;
    for (Lane lane : Lane.values()) {
      refusals.put(
          lane,
          Counter.builder("cardlane.egress.refusals")
              .description("Calls that the allowlist refused")
              .tag("lane", lane.label())
              .register(registry));
    }
  }

  void ended(String acquirer, Lane lane, String operation, Outcome outcome, long nanos) {
    timer(new TimerKey(acquirer, lane, operation, outcome.label()))
        .record(nanos, TimeUnit.NANOSECONDS);
  }

  private Timer timer(TimerKey key) {
    Timer timer = timers.get(key);
    if (timer == null) {
      timer =
          Timer.builder("cardlane.egress.calls")
              .description("Outbound operations, from the first step to the outcome")
              .tag("acquirer", key.acquirer())
              .tag("lane", key.lane().label())
              .tag("operation", key.operation())
              .tag("outcome", key.outcome())
              .serviceLevelObjectives(BUCKETS)
              .register(registry);
      timers.put(key, timer);
    }
    return timer;
  }

  void refused(Lane lane) {
    requireNonNull(refusals.get(lane)).increment();
  }

  void watch(String acquirer, Lane lane, LaneBreaker breaker) {
    // Prometheus sees no increase in a series that it meets for the first time, so these start at
    // 0.
    for (String outcome : List.of("approved", "pending", "declined", "not-sent", "unknown")) {
      timer(new TimerKey(acquirer, lane, "authorize", outcome));
    }
    Gauge.builder(
            "cardlane.egress.breaker.open", breaker, watched -> watched.countsAsOpen() ? 1 : 0)
        .description("1 while the breaker is open, or half open within a minute of a failure")
        .tags("acquirer", acquirer, "lane", lane.label())
        .register(registry);
    Gauge.builder("cardlane.egress.in.flight", breaker, watched -> watched.state().inFlight())
        .description("Calls waiting for a reply")
        .tags("acquirer", acquirer, "lane", lane.label())
        .register(registry);
  }
}
