package io.cardlane.egress;

import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The breakers of all acquirers: one for the secure lane and one for the direct lane of each. */
final class LaneBreakers {
  private final EgressSettings settings;
  private final EgressRegistries registries;
  private final CallMetrics metrics;
  private final Alerts alerts;
  private final Clock clock;
  private final Map<String, BothLanes> byAcquirer = new ConcurrentHashMap<>();

  private record BothLanes(LaneBreaker secure, LaneBreaker direct) {}

  LaneBreakers(
      EgressSettings settings,
      EgressRegistries registries,
      CallMetrics metrics,
      Alerts alerts,
      Clock clock) {
    this.clock = clock;
    this.settings = settings;
    this.registries = registries;
    this.metrics = metrics;
    this.alerts = alerts;
  }

  void register(String acquirer) {
    lanes(acquirer);
  }

  LaneBreaker of(String acquirer, Lane lane) {
    BothLanes lanes = lanes(acquirer);
    return lane == Lane.SECURE ? lanes.secure() : lanes.direct();
  }

  List<EgressState.BreakerState> state() {
    return new TreeMap<>(byAcquirer)
        .values().stream()
            .flatMap(lanes -> Stream.of(lanes.secure().state(), lanes.direct().state()))
            .toList();
  }

  private BothLanes lanes(String acquirer) {
    BothLanes lanes = byAcquirer.get(acquirer);
    return lanes != null
        ? lanes
        : byAcquirer.computeIfAbsent(
            acquirer, name -> new BothLanes(create(name, Lane.SECURE), create(name, Lane.DIRECT)));
  }

  private LaneBreaker create(String acquirer, Lane lane) {
    LaneBreaker breaker = new LaneBreaker(acquirer, lane, settings, registries, alerts, clock);
    metrics.watch(acquirer, lane, breaker);
    return breaker;
  }
}
