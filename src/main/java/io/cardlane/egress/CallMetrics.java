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

  private record TimerKey(String acquirer, Lane lane, String operation, Class<?> outcome) {}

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
    TimerKey key = new TimerKey(acquirer, lane, operation, outcome.getClass());
    Timer timer = timers.get(key);
    if (timer == null) {
      timer =
          Timer.builder("cardlane.egress.calls")
              .description("Outbound operations, from the first step to the outcome")
              .tags(
                  "acquirer",
                  acquirer,
                  "lane",
                  lane.label(),
                  "operation",
                  operation,
                  "outcome",
                  outcome.label())
              .serviceLevelObjectives(BUCKETS)
              .register(registry);
      timers.put(key, timer);
    }
    timer.record(nanos, TimeUnit.NANOSECONDS);
  }

  void refused(Lane lane) {
    requireNonNull(refusals.get(lane)).increment();
  }

  void watch(String acquirer, Lane lane, LaneBreaker breaker) {
    Gauge.builder(
            "cardlane.egress.breaker.open", breaker, watched -> watched.state().isClosed() ? 0 : 1)
        .description("1 while the breaker is open or half open")
        .tags("acquirer", acquirer, "lane", lane.label())
        .register(registry);
    Gauge.builder("cardlane.egress.in.flight", breaker, watched -> watched.state().inFlight())
        .description("Calls waiting for a reply")
        .tags("acquirer", acquirer, "lane", lane.label())
        .register(registry);
  }
}
