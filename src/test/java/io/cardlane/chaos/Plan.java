package io.cardlane.chaos;

import static io.cardlane.chaos.Plan.Disruption.DATABASE_CRASH;
import static io.cardlane.chaos.Plan.Disruption.KILL;
import static io.cardlane.chaos.Plan.Disruption.PAUSE;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * One set-up's share of a run.
 *
 * @param gap the least time between two payments' starts
 * @param disruptions in order, spread evenly over the payments
 */
record Plan(
    String name,
    boolean postgres,
    int payments,
    int openRequests,
    Duration gap,
    List<Disruption> disruptions) {
  enum Disruption {
    KILL,
    PAUSE,
    DATABASE_CRASH
  }

  static final Map<String, List<Plan>> RUNS =
      Map.of(
          "short",
          List.of(
              new Plan(
                  "postgresql",
                  true,
                  300,
                  12,
                  Duration.ofMillis(40),
                  List.of(KILL, DATABASE_CRASH, PAUSE)),
              new Plan("sqlite", false, 150, 6, Duration.ofMillis(70), List.of(KILL, KILL))),
          "long",
          List.of(
              new Plan(
                  "postgresql",
                  true,
                  10_000,
                  48,
                  Duration.ofMillis(15),
                  List.of(
                      KILL,
                      KILL,
                      PAUSE,
                      KILL,
                      KILL,
                      KILL,
                      DATABASE_CRASH,
                      KILL,
                      PAUSE,
                      KILL,
                      KILL,
                      PAUSE,
                      KILL,
                      KILL)),
              new Plan(
                  "sqlite",
                  false,
                  1_000,
                  12,
                  Duration.ofMillis(100),
                  List.of(KILL, KILL, PAUSE, KILL, KILL))));

  int nodes() {
    return postgres ? 2 : 1;
  }

  int count(Disruption kind) {
    return Collections.frequency(disruptions, kind);
  }
}
