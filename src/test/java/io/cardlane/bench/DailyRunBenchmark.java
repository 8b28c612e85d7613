package io.cardlane.bench;

import io.netty.channel.EventLoopGroup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;

/**
 * Payments on one node while its daily run goes on, and while it stands still because the upstream
 * keeps its replies back. A second node would share the cores with the run, and hide its cost.
 */
final class DailyRunBenchmark {
  private static final String RUNNING = "Running";
  private static final String STILL = "Standing still";
  private static final String RATE = "Requests/s";
  private static final String CPU = "CPU per request, us";
  private static final String MEDIAN = "p50 at 500/s, ms";
  private static final int ROUNDS = 21;
  private static final int CONNECTIONS = 64;

  private DailyRunBenchmark() {}

  static void run(
      EventLoopGroup loop,
      Upstream upstream,
      Subjects subjects,
      PaymentCopies copies,
      Duration warmUp)
      throws Exception {
    Path settings = subjects.unserved();
    copies.fill(settings, 100_000);
    LocalTime now = LocalTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MINUTES);
    Files.writeString(
        settings, Files.readString(settings).replace("dailyAt: off", "dailyAt: '" + now + "'"));
    try (Subject node = subjects.serve("Cardlane", settings)) {
      Benchmark.progress("daily: warming up");
      try (Load load = new Load(loop, node, null, CONNECTIONS)) {
        load.saturate(warmUp);
      }
      Figures figures = new Figures();
      for (int round = 1; round <= ROUNDS; round++) {
        Benchmark.progress("daily: round " + round + " of " + ROUNDS);
        // The order changes, so that a node which is still getting faster favours neither.
        for (String state : round % 2 == 0 ? List.of(RUNNING, STILL) : List.of(STILL, RUNNING)) {
          measure(loop, upstream, node, state, figures);
        }
      }
      figures.print("The daily run");
      List.of(RATE, CPU, MEDIAN).forEach(measure -> figures.printRatio(measure, RUNNING, STILL));
    }
  }

  private static void measure(
      EventLoopGroup loop, Upstream upstream, Subject node, String state, Figures figures)
      throws Exception {
    long start = System.nanoTime();
    long before = upstream.totalsGiven.get();
    if (state.equals(STILL)) {
      upstream.keepTotalsBack();
    }
    try (Load full = new Load(loop, node, null, CONNECTIONS);
        Load steady = new Load(loop, node, null, CONNECTIONS)) {
      Duration cpu = node.cpu();
      Load.Result result = full.saturate(Duration.ofSeconds(3));
      figures.add(state, RATE, result.perSecond());
      figures.add(state, CPU, node.cpu().minus(cpu).toNanos() / 1000.0 / result.approved());
      figures.add(state, MEDIAN, steady.atRate(500, Duration.ofSeconds(1)).millisAt(50));
    }
    long readings = upstream.totalsGiven.get() - before;
    figures.add(state, "Readings/s", readings * 1e9 / (System.nanoTime() - start));
    upstream.giveTotals();
    if (state.equals(RUNNING) && readings == 0) {
      throw new IllegalStateException("The daily run is not going on");
    }
  }
}
