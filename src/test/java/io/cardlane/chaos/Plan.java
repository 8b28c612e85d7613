package io.cardlane.chaos;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * One set-up's share of a run.
 *
 * @param gap the least time between two payments' starts
 */
record Plan(String name, boolean postgres, int payments, int kills, Duration gap) {
  static final Map<String, List<Plan>> RUNS = Map.of(
      "short", List.of(new Plan("postgresql", true, 400, 2, Duration.ofMillis(40)), new Plan("sqlite", false, 200, 2, Duration.ofMillis(70))),
      "long", List.of(new Plan("postgresql", true, 10_000, 20, Duration.ofMillis(15)), new Plan("sqlite", false, 2_000, 10, Duration.ofMillis(100))));

  int nodes() { return postgres ? 2 : 1; }

  int restarts() { return postgres ? 1 : 0; }
}
