package io.cardlane.chaos;

import io.cardlane.ledger.Ledger;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One set-up under faults, kills and a database crash, from its start to its reckoning. */
final class Trial implements Callable<Trial.Result> {
  private static final int IN_FLIGHT = 200;
  private static final double FAULT_RATE = 0.10;

  /** One outlasts the answer's budget, and one the call's. */
  private static final List<Duration> DELAYS =
      List.of(Duration.ofMillis(2200), Duration.ofMillis(3300));

  record Result(boolean passed, String report) {}

  private final Plan plan;
  private final long seed;
  private final Path folder;
  private final List<Story> stories = new ArrayList<>();

  Trial(Plan plan, long seed, Path folder) {
    this.plan = plan;
    this.seed = seed;
    this.folder = folder;
  }

  @Override
  public Result call() throws Exception {
    long start = System.nanoTime();
    try (Sandbox sandbox = Sandbox.start();
        Cluster cluster = new Cluster(plan, folder)) {
      cluster.start(sandbox);
      sandbox
          .pix()
          .sendWebhooksTo(() -> cluster.anyUrl().map(SandboxDeployment::pixWebhookUrl).orElse(""));
      sandbox
          .faults()
          .randomly(
              seed,
              FAULT_RATE,
              DELAYS.stream().flatMap(delay -> Fault.assorted(delay).stream()).toList(),
              EnumSet.allOf(CallKind.class));
      play(sandbox, cluster);
      sandbox.faults().clear();
      try (Ledger ledger = Ledger.attach(cluster.store(), Clock.systemUTC())) {
        awaitQuiet(sandbox, ledger);
        cluster.requireAlive();
        Reckoning reckoning = new Reckoning(sandbox, ledger, stories);
        return new Result(
            reckoning.findings.isEmpty(),
            report(sandbox, reckoning, Duration.ofNanos(System.nanoTime() - start)));
      }
    }
  }

  /** Blows are spaced by payments and not by time, so each falls on traffic on any machine. */
  private void play(Sandbox sandbox, Cluster cluster) throws Exception {
    Random seeds = new Random(seed);
    ExecutorService threads = Executors.newCachedThreadPool();
    Semaphore room = new Semaphore(IN_FLIGHT);
    int blows = plan.kills() + plan.restarts();
    int struck = 0;
    Future<?> blow = CompletableFuture.completedFuture(null);
    for (int i = 0; i < plan.payments(); i++) {
      if (struck < blows && i >= (struck + 1) * plan.payments() / (blows + 1)) {
        blow.get();
        int turn = struck++;
        blow = threads.submit(() -> strike(cluster, plan.postgres() && turn == blows / 2));
      }
      room.acquire();
      cluster.awaitRoom();
      Story story = new Story(sandbox, cluster, seeds.nextLong());
      stories.add(story);
      threads.execute(
          () -> {
            story.run();
            room.release();
          });
      Thread.sleep(plan.gap().toMillis());
    }
    blow.get();
    threads.shutdown();
    threads.awaitTermination(5, TimeUnit.MINUTES);
  }

  private static Void strike(Cluster cluster, boolean database) throws Exception {
    // Payments may have waited for the last recovery; this lets them flow again first.
    Thread.sleep(1000);
    if (database) {
      cluster.crashDatabase();
    } else {
      cluster.killAndRestart();
    }
    return null;
  }

  /**
   * Until the ledger shows nothing unknown and the books have stood still for the longest delay.
   */
  private static void awaitQuiet(Sandbox sandbox, Ledger ledger) throws InterruptedException {
    PaymentDesk desk = new PaymentDesk(ledger.payments(), ledger.audit(), Clock.systemUTC());
    for (int i = 0; i < 30; i++) {
      var before = List.of(sandbox.rede().total(), sandbox.pix().total());
      Thread.sleep(DELAYS.get(1).toMillis());
      boolean unknown =
          desk.needingAttention(1000).block().stream()
              .flatMap(payment -> payment.concerns().stream())
              .anyMatch(concern -> concern.code().equals("unknown"));
      if (!unknown && before.equals(List.of(sandbox.rede().total(), sandbox.pix().total()))) {
        return;
      }
    }
  }

  private String report(Sandbox sandbox, Reckoning reckoning, Duration took) {
    StringJoiner text = new StringJoiner("\n");
    reckoning.findings.stream()
        .sorted(Comparator.comparing(Reckoning.Finding::kind))
        .limit(10)
        .map(reckoning::explain)
        .forEach(text::add);
    text.add(
        String.format(
            Locale.ROOT,
            "%s, %d node(s), %d s: %d payments (%d by Pix), %d settles, cancels and refunds, %d Gateway requests",
            plan.name(),
            plan.nodes(),
            took.toSeconds(),
            stories.size(),
            stories.stream().filter(Story::isPix).count(),
            stories.stream().mapToInt(story -> story.operations.get()).sum(),
            stories.stream().mapToInt(story -> story.requests.get()).sum()));
    text.add(
        String.format(
            Locale.ROOT,
            "  %d of %d outbound calls and webhooks met a fault; %d kill -9, %d database crash",
            sandbox.faults().struck(),
            Stream.of(CallKind.values()).mapToInt(sandbox.faults()::calls).sum(),
            plan.kills(),
            plan.restarts()));
    text.add(
        Stream.of(Reckoning.Kind.values())
            .map(kind -> reckoning.count(kind) + " " + kind.name().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(", ", "  ", "")));
    return text.toString();
  }
}
