package io.cardlane.chaos;

import io.cardlane.chaos.Plan.Disruption;
import io.cardlane.ledger.Ledger;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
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

/** One set-up under faults and disruptions, from its start to its count. */
final class SetUp implements Callable<SetUp.Result> {
  private static final int IN_FLIGHT = 400;
  private static final int SHOWN = 10;
  private static final Duration QUIET_LIMIT = Duration.ofSeconds(100);
  private static final double FAULT_RATE = 0.10;

  /** One outlasts the answer's budget, and one the call's. */
  private static final List<Duration> DELAYS =
      List.of(Duration.ofMillis(2200), Duration.ofMillis(3300));

  record Result(boolean passed, String report) {}

  private final Plan plan;
  private final long seed;
  private final Path folder;
  private final List<GatewayPayment> payments = new ArrayList<>();

  SetUp(Plan plan, long seed, Path folder) {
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
      sandbox.rede().acceptRepeats(true);
      sandbox.pix().sendWebhooksByKey(key -> webhookUrl(cluster, Mode.ofPixKey(key)));
      sandbox
          .faults()
          .randomly(
              seed,
              FAULT_RATE,
              DELAYS.stream().flatMap(delay -> Fault.assorted(delay).stream()).toList(),
              EnumSet.allOf(CallKind.class));
      play(sandbox, cluster);
      sandbox.faults().clear();
      String traffic = traffic(sandbox);
      List<GatewayPayment> controls =
          Stream.of(NegativeControl.values())
              .map(control -> control.play(sandbox, cluster))
              .toList();
      try (Ledger ledger = Ledger.attach(cluster.store(), Clock.systemUTC())) {
        PaymentDesk desk = new PaymentDesk(ledger.payments(), ledger.audit(), Clock.systemUTC());
        Tally tally = new Tally(sandbox, desk);
        awaitQuiet(sandbox, desk, tally);
        cluster.requireAlive();
        payments.forEach(tally::add);
        tally.addUnowned(Stream.concat(payments.stream(), controls.stream()).toList());
        tally.addUnaudited(ledger.auditLog(), payments);
        Tally control = new Tally(sandbox, desk);
        controls.forEach(control::add);
        boolean controlsFound = control.count(Tally.Kind.DIFFERS) == controls.size();

        StringJoiner report = new StringJoiner("\n");
        tally.findings.stream()
            .sorted(Comparator.comparing(Tally.Finding::kind))
            .limit(SHOWN)
            .map(tally::explain)
            .forEach(report::add);
        if (!controlsFound) {
          controls.forEach(payment -> report.add("NEGATIVE CONTROL" + control.history(payment)));
        }
        long seconds = Duration.ofNanos(System.nanoTime() - start).toSeconds();
        report.add(plan.name() + ", " + plan.nodes() + " node(s), " + seconds + " s: " + traffic);
        report.add(counts(tally));
        report.add(
            "  negative control: "
                + control.count(Tally.Kind.DIFFERS)
                + " of "
                + controls.size()
                + " spoiled payments differ with no alert, and all must");
        return new Result(tally.findings.isEmpty() && controlsFound, report.toString());
      }
    }
  }

  /**
   * Disruptions are spaced by payments and not by time, so each falls on traffic on any machine.
   */
  private void play(Sandbox sandbox, Cluster cluster) throws Exception {
    Random seeds = new Random(seed);
    ExecutorService threads = Executors.newCachedThreadPool();
    Semaphore room = new Semaphore(IN_FLIGHT);
    List<Disruption> disruptions = plan.disruptions();
    int begun = 0;
    Future<?> latest = CompletableFuture.completedFuture(null);
    for (int i = 0; i < plan.payments(); i++) {
      if (begun < disruptions.size()
          && i >= (begun + 1) * plan.payments() / (disruptions.size() + 1)) {
        latest.get();
        Disruption next = disruptions.get(begun++);
        latest = threads.submit(() -> disrupt(cluster, next));
      }
      room.acquire();
      cluster.awaitRoom();
      Story story = new Story(sandbox, cluster, seeds.nextLong());
      payments.add(story.payment);
      threads.execute(
          () -> {
            story.run();
            room.release();
          });
      Thread.sleep(plan.gap().toMillis());
    }
    latest.get();
    threads.shutdown();
    threads.awaitTermination(5, TimeUnit.MINUTES);
  }

  private static Void disrupt(Cluster cluster, Disruption disruption) throws Exception {
    // Payments may have waited for the last recovery; this lets them flow again first.
    Thread.sleep(1000);
    switch (disruption) {
      case KILL -> cluster.killAndRestart();
      case PAUSE -> cluster.pauseAndResume();
      case DATABASE_CRASH -> cluster.crashDatabase();
    }
    return null;
  }

  private static String webhookUrl(Cluster cluster, Mode mode) {
    return cluster
        .anyUrl()
        .map(url -> SandboxDeployment.pixWebhookUrl(url, mode.merchant()))
        .orElse("");
  }

  /**
   * Until nothing is unknown, the books have stood still for the longest delay, and no payment that
   * differs has work coming.
   */
  private void awaitQuiet(Sandbox sandbox, PaymentDesk desk, Tally tally)
      throws InterruptedException {
    Instant deadline = Instant.now().plus(QUIET_LIMIT);
    while (Instant.now().isBefore(deadline)) {
      var before = List.of(sandbox.rede().total(), sandbox.pix().total());
      Thread.sleep(DELAYS.get(1).toMillis());
      boolean unknown =
          desk.needingAttention(1000).block().stream()
              .flatMap(payment -> payment.concerns().stream())
              .anyMatch(concern -> concern.code().equals("unknown"));
      if (!unknown
          && payments.stream().noneMatch(payment -> tally.isBeingMended(payment, deadline))
          && before.equals(List.of(sandbox.rede().total(), sandbox.pix().total()))) {
        return;
      }
    }
  }

  private String traffic(Sandbox sandbox) {
    return String.format(
        Locale.ROOT,
        "%d payments (%d by Pix), %d settles, cancels and refunds, %d Gateway requests%n"
            + "  %d of %d outbound calls and webhooks met a fault; %d kill -9, %d pause, %d database crash",
        payments.size(),
        payments.stream().filter(payment -> payment.pix).count(),
        payments.stream().mapToInt(payment -> payment.operations.get()).sum(),
        payments.stream().mapToInt(payment -> payment.requests.get()).sum(),
        sandbox.faults().struck(),
        Stream.of(CallKind.values()).mapToInt(sandbox.faults()::calls).sum(),
        plan.count(Disruption.KILL),
        plan.count(Disruption.PAUSE),
        plan.count(Disruption.DATABASE_CRASH));
  }

  private static String counts(Tally tally) {
    StringJoiner text = new StringJoiner("\n  ", "  ", "");
    text.add(
        Stream.of(Tally.Kind.values())
            .map(kind -> tally.count(kind) + " " + kind.label)
            .collect(Collectors.joining(", ")));
    text.add(
        tally.neededAPerson
            + " needed a person "
            + tally.alerts
            + ", of which "
            + tally.alertedDifferences.size()
            + " differ");
    tally.alertedDifferences.stream().limit(SHOWN).forEach(line -> text.add("  " + line));
    return text.toString();
  }
}
