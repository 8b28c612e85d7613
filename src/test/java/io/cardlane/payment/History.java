package io.cardlane.payment;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Findings;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewayMode;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One payment's life through the real rules. Its seed decides everything that happens. */
final class History {
  private enum Move {
    DELIVER(30),
    RUSH(16),
    LOSE(9),
    REFUSE(4),
    CREATE(4),
    SETTLE(5),
    REFUND(4),
    CANCEL_PART(2),
    CANCEL_REST(1),
    RETRY(7),
    HANG_UP(3),
    CRASH(2),
    WAIT(8),
    CALM(3),
    PAY(2),
    TURN_UP(2),
    ACT_AT_THE_ACQUIRER(2);

    static final List<Move> DECK =
        Stream.of(values())
            .flatMap(move -> Collections.nCopies(move.weight, move).stream())
            .toList();

    final int weight;

    Move(int weight) {
      this.weight = weight;
    }
  }

  private static final List<Long> PARTS =
      List.of(2000L, 2000L, 3000L, 5000L, 5000L, 1990L, 10_000L, 10_000L);
  private static final int ROUNDS_OF_RETRIES = 8;

  final ModelWorld world;
  final ModelGateway gateway;

  /** Operations may land after their absence was proved, or a node's clock is ten minutes off. */
  final boolean untimely;

  /** Whether anything but Cardlane has moved money. */
  boolean changedAtTheAcquirer;

  boolean crashed;

  private final long seed;
  private final SplittableRandom random;
  private final boolean acquirerActs;
  private final Oracle oracle;

  History(long seed) {
    this.seed = seed;
    random = new SplittableRandom(seed);
    Style style = pick(List.of(Style.values()));
    world = new ModelWorld(style);
    boolean debit = style != Style.PUSH && style != Style.WEBHOOKS_ONLY && oneIn(4);
    vary(List.of(world.first, world.second), style, debit);
    world.operationsLinger = oneIn(3);
    if (oneIn(5)) {
      world.skews[1] = Duration.ofMinutes(oneIn(2) ? 10 : -10);
    }
    untimely = world.operationsLinger || !world.skews[1].isZero();
    acquirerActs = oneIn(4);
    boolean cents = oneIn(2);
    CancelUnit unit = oneIn(2) ? CancelUnit.EITHER : cents ? CancelUnit.MINOR : CancelUnit.MAJOR;
    world.settings = ModelWorld.settings(false, unit);
    world.use(pick(List.of(GatewayMode.values())));
    String method = style == Style.PUSH ? "Pix" : debit ? "Maestro" : "Visa";
    gateway =
        new ModelGateway(
            world, method, oneIn(20) ? ModelAcquirer.DECLINED : Scenario.HUNDRED, cents);
    oracle = new Oracle(this);
  }

  /** Checks after every step, and fails with the seed and the whole story. */
  History play() {
    try {
      begin();
      for (int steps = random.nextInt(20, 200); steps > 0; steps--) {
        take(pick(Move.DECK), random.nextInt(420));
        oracle.checkStep();
      }
      finish();
      oracle.checkEnd();
      return this;
    } catch (AssertionError | RuntimeException failure) {
      throw new AssertionError("seed " + seed + ": " + failure.getMessage() + this, failure);
    }
  }

  private void vary(List<ModelAcquirer> acquirers, Style style, boolean debit) {
    boolean severalCaptures = style != Style.PUSH && !debit && oneIn(3);
    boolean keyed = oneIn(4);
    boolean anonymous = style == Style.NO_GUARD && !keyed && oneIn(2);
    boolean withoutTotals = !anonymous && !severalCaptures && oneIn(4);
    boolean withoutRefunds = oneIn(12);
    for (ModelAcquirer acquirer : acquirers) {
      acquirer.namesRefunds = !anonymous;
      acquirer.statesTotals &= !withoutTotals;
      if (severalCaptures) {
        acquirer.traits.add(Trait.MULTIPLE_CAPTURES);
      }
      if (keyed) {
        acquirer.traits.addAll(
            List.of(Trait.IDEMPOTENT_AUTHORIZATIONS, Trait.IDEMPOTENT_OPERATIONS));
      }
      if (withoutRefunds) {
        acquirer.traits.remove(Trait.REFUNDS);
      }
    }
  }

  /** Most of the interest lies past the Create, so many histories get there on a sound network. */
  private void begin() {
    gateway.create(0);
    int head = random.nextInt(4);
    if (head > 0) {
      world.network.deliverAll();
      world.first.pay();
      world.network.run(Duration.ofSeconds(3));
    }
    if (head > 2) {
      gateway.settle(0, pick(PARTS));
      world.network.run(Duration.ofSeconds(1));
    }
  }

  private void take(Move move, int pick) {
    int node = pick % 2;
    switch (move) {
      case DELIVER -> world.network.step(pick, Fate.DELIVERED);
      case RUSH ->
          IntStream.rangeClosed(0, pick % 6).forEach(each -> world.network.step(0, Fate.DELIVERED));
      case LOSE -> world.network.step(pick, Fate.LOST);
      case REFUSE -> world.network.step(pick, Fate.REFUSED);
      case CREATE -> gateway.create(node);
      case SETTLE -> gateway.settle(node, pick(PARTS));
      case REFUND -> gateway.refund(node, pick(PARTS.subList(0, 6)));
      case CANCEL_PART -> gateway.cancelPart(node, pick(PARTS.subList(0, 6)));
      case CANCEL_REST -> gateway.cancelRest(node);
      case RETRY -> gateway.retry(pick, oneIn(3));
      case HANG_UP -> world.hangUp(pick);
      case CRASH -> crash(node);
      case WAIT ->
          world.network.time.advanceTimeBy(Duration.ofMillis(pick * (oneIn(3) ? 40L : 5L)));
      case CALM -> world.network.run(Duration.ofSeconds(pick % 30));
      case PAY -> (oneIn(3) ? world.second : world.first).pay();
      case TURN_UP -> world.landLingering();
      case ACT_AT_THE_ACQUIRER -> actAtTheAcquirer();
    }
  }

  private void crash(int node) {
    crashed = true;
    world.restart(node);
  }

  /** Only on a charge that the ledger knows by its id, which is all that its webhook names. */
  private void actAtTheAcquirer() {
    if (!acquirerActs || world.disk.rows.isEmpty()) {
      return;
    }
    String id = world.disk.rows.get(ModelWorld.KEY).acquirerId();
    for (ModelAcquirer acquirer : List.of(world.first, world.second)) {
      for (ModelCharge charge : acquirer.books) {
        if (charge.id.equals(id) && !charge.unpaid) {
          Notice notice = change(acquirer, charge);
          if (notice != null) {
            changedAtTheAcquirer = true;
            world.postWebhook(acquirer, notice);
          }
        }
      }
    }
  }

  private Notice change(ModelAcquirer acquirer, ModelCharge charge) {
    boolean keyed = acquirer.traits.contains(Trait.IDEMPOTENT_OPERATIONS);
    List<String> ours =
        charge.refunds.keySet().stream()
            .filter(
                id ->
                    acquirer.byKey.values().stream()
                        .anyMatch(reply -> id.equals(Findings.receipt(reply).id())))
            .toList();
    if (keyed && !ours.isEmpty() && oneIn(2)) {
      return acquirer.failRefund(charge, pick(ours));
    }
    return acquirer.inThePortal(charge, pick(List.of(OperationKind.values())), pick(PARTS));
  }

  /** The faults end, and the Gateway asks until it has its answers and has no part left open. */
  private void finish() {
    if (!world.skews[1].isZero()) {
      world.skews[1] = Duration.ZERO;
      world.restart(1);
      world.pass(Duration.ofMinutes(11));
    }
    world.pass(Duration.ofSeconds(20));
    world.landLingering();
    retry();
    if (oneIn(2)) {
      gateway.settle(0, gateway.amount);
      retry();
    }
    if (gateway.open() > 0) {
      gateway.cancelRest(0);
      retry();
    }
    // Long enough for the slowest look-up, and for the alert about a refund that nobody heard of.
    world.pass(Duration.ofHours(oracle.isBalanced() && world.isIdle() ? 0 : 2).plusSeconds(10));
  }

  private void retry() {
    world.awaitAnswers();
    for (int round = 0; round < ROUNDS_OF_RETRIES && gateway.retryAll(); round++) {
      world.awaitAnswers();
      world.pass(Duration.ofSeconds(gateway.isDone() ? 0 : 15));
      oracle.checkStep();
    }
  }

  private boolean oneIn(int chances) {
    return random.nextInt(chances) == 0;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Override
  public String toString() {
    ModelAcquirer first = world.first;
    return "\n%s %s %s, totals %s, named refunds %s, untimely %s, changed %s, unit %s\nGateway: %s\nacquirers: %s\n%s"
        .formatted(
            world.merchant.mode(),
            first.style,
            first.traits,
            first.statesTotals,
            first.namesRefunds,
            untimely,
            changedAtTheAcquirer,
            world.settings.cancelUnit(),
            gateway,
            world.books(),
            world.story());
  }
}
