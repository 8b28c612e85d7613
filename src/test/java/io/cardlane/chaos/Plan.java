package io.cardlane.chaos;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * One set-up's share of a run.
 *
 * @param gap the least time between two payments' starts
 */
record Plan(
    String name, boolean postgres, int payments, int kills, int openRequests, Duration gap) {
  static final Map<String, List<Plan>> RUNS =
      Map.of(
          "short",
              List.of(
                  new Plan("postgresql", true, 300, 2, 12, Duration.ofMillis(40)),
                  new Plan("sqlite", false, 150, 2, 6, Duration.ofMillis(70))),
          "long",
              List.of(
                  new Plan("postgresql", true, 10_000, 20, 48, Duration.ofMillis(15)),
                  new Plan("sqlite", false, 2_000, 10, 12, Duration.ofMillis(100))));

  int nodes() {
    return postgres ? 2 : 1;
  }

  int restarts() {
    return postgres ? 1 : 0;
  }
}
