package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;

/** Random histories of one payment, through the real rules, against a model of the books. */
class PaymentModelTest {
  enum Move {
    DELIVER,
    RUSH,
    LOSE,
    REFUSE,
    CREATE,
    SETTLE,
    REFUND,
    CANCEL,
    RETRY,
    HANG_UP,
    CRASH,
    WAIT,
    CALM,
    PAY,
    TURN_UP
  }

  record Step(Move move, int pick) {}

  /**
   * @param head how far the payment gets on a healthy network first: created, then settled
   */
  record History(Style style, int head, boolean declined, List<Step> steps) {}

  @Property(tries = 600, seed = "20301")
  void onceAllIsQuietTheBooksEqualWhatTheGatewayWasTold(@ForAll("histories") History history) {
    ModelWorld world = play(history, false);

    String timeline = world.view().timeline().toString();
    for (String event :
        List.of(
            "outcome=absent, detail=the next",
            "never reached",
            "the sender left no result",
            "step=reverse",
            "step=callback")) {
      Statistics.label(event)
          .collect(timeline.contains(event))
          .coverage(seen -> seen.check(true).count(count -> count > 0));
    }
    Statistics.label("fallback")
        .collect(!world.second.books.isEmpty())
        .coverage(seen -> seen.check(true).count(count -> count > 0));
  }

  @Property(tries = 1, seed = "20302")
  void theModelFailsWhenTheWriteBeforeTheSendIsRemoved() {
    boolean moneyWentWrong =
        histories()
            .sampleStream()
            .limit(2000)
            .anyMatch(
                history -> {
                  try {
                    play(history, true);
                    return false;
                  } catch (AssertionError caught) {
                    return caught.getMessage().contains("cents");
                  }
                });

    assertThat(moneyWentWrong).isTrue();
  }

  @Provide
  Arbitrary<History> histories() {
    Arbitrary<Move> moves =
        Arbitraries.frequency(
            Tuple.of(30, Move.DELIVER),
            Tuple.of(14, Move.RUSH),
            Tuple.of(9, Move.LOSE),
            Tuple.of(4, Move.REFUSE),
            Tuple.of(6, Move.CREATE),
            Tuple.of(4, Move.SETTLE),
            Tuple.of(4, Move.REFUND),
            Tuple.of(1, Move.CANCEL),
            Tuple.of(6, Move.RETRY),
            Tuple.of(3, Move.HANG_UP),
            Tuple.of(3, Move.CRASH),
            Tuple.of(8, Move.WAIT),
            Tuple.of(2, Move.CALM),
            Tuple.of(2, Move.PAY),
            Tuple.of(1, Move.TURN_UP));
    Arbitrary<Step> steps =
        Combinators.combine(moves, Arbitraries.integers().between(0, 419)).as(Step::new);
    return Combinators.combine(
            Arbitraries.of(Style.class),
            Arbitraries.of(0, 0, 1, 2),
            Arbitraries.integers().between(0, 9).map(n -> n == 7),
            steps.list().ofMinSize(20).ofMaxSize(150))
        .as(History::new)
        .withoutEdgeCases();
  }

  private static ModelWorld play(History history, boolean skipIntents) {
    ModelWorld world = new ModelWorld(history.style());
    world.disk.skipsIntents = skipIntents;
    Money amount = history.declined() ? ModelAcquirer.DECLINED : Money.of("100.00", "BRL");
    ModelGateway gateway = new ModelGateway(world, amount);
    gateway.create(0);
    if (history.head() > 0) {
      world.network.deliverAll();
      world.first.pay();
      world.network.run(Duration.ofSeconds(3));
    }
    if (history.head() > 1) {
      gateway.settle(0, "100.00");
      world.network.run(Duration.ofSeconds(1));
    }
    history.steps().forEach(step -> take(step, world, gateway));
    becomeQuiet(world, gateway);
    check(world, gateway, amount.minorUnits());
    return world;
  }

  private static void take(Step step, ModelWorld world, ModelGateway gateway) {
    int pick = step.pick();
    switch (step.move()) {
      case DELIVER -> world.network.step(pick, Fate.DELIVERED);
      case RUSH ->
          IntStream.rangeClosed(0, pick % 5).forEach(each -> world.network.step(0, Fate.DELIVERED));
      case LOSE -> world.network.step(pick, Fate.LOST);
      case REFUSE -> world.network.step(pick, Fate.REFUSED);
      case CREATE -> gateway.create(pick % 2);
      case SETTLE -> gateway.settle(pick % 2, pick % 3 == 0 ? "60.00" : "100.00");
      case REFUND -> gateway.refund(pick % 2, pick % 3 == 0 ? "45.00" : "20.00");
      case CANCEL -> gateway.cancel(pick % 2);
      case RETRY -> gateway.retry(pick);
      case HANG_UP -> world.hangUp(pick);
      case CRASH -> world.restart(pick % 2);
      case WAIT ->
          world.network.time.advanceTimeBy(
              Duration.ofMillis(pick % 3 == 0 ? pick * 40L : pick * 5L));
      case CALM -> world.network.run(Duration.ofSeconds(pick % 40));
      case PAY -> (pick % 3 == 0 ? world.second : world.first).pay();
      case TURN_UP -> turnUp(world);
    }
  }

  private static void turnUp(ModelWorld world) {
    world.delayedForLong.forEach(Runnable::run);
    world.delayedForLong.clear();
  }

  private static void becomeQuiet(ModelWorld world, ModelGateway gateway) {
    world.network.run(Duration.ofSeconds(30));
    for (int round = 0; round < 5; round++) {
      if (round == 1) {
        turnUp(world);
      }
      if (round == 3 && world.first.style == Style.PUSH && gateway.verdicts().isEmpty()) {
        gateway.cancel(0);
      }
      gateway.retryAll();
      world.network.run(Duration.ofSeconds(round < 4 ? 25 : 100));
    }
  }

  private static void check(ModelWorld world, ModelGateway gateway, long amount) {
    String story =
        world.disk.rows.isEmpty()
            ? "nothing stored"
            : world.view().toString().replace("TimelineEntry", "\n");
    boolean cancelled = gateway.cancelEnded(OperationAnswer.Done.class);
    boolean open = gateway.verdicts().contains(Answer.Status.APPROVED) && !cancelled;
    boolean paidAtOnce = world.first.style == Style.PUSH;
    long settled = gateway.told(OperationKind.CAPTURE);
    long shouldKeep = (open && paidAtOnce ? amount : settled) - gateway.told(OperationKind.REFUND);
    long kept = world.books().stream().mapToLong(ModelAcquirer.Entry::kept).sum();

    assertThat(world.books().stream().mapToLong(entry -> entry.held).sum())
        .as("cents held: %s", story)
        .isEqualTo(open && !paidAtOnce && settled == 0 ? amount : 0);
    if (world.alerts.contains(Alert.REFUND_AMBIGUOUS)) {
      // A crash hid whether an answer left. The operator is told, and nothing is refunded twice.
      assertThat(kept).as("cents kept: %s", story).isGreaterThanOrEqualTo(shouldKeep);
    } else {
      assertThat(kept).as("cents kept: %s", story).isEqualTo(shouldKeep);
    }
    assertThat(world.books()).as("still payable: %s", story).noneMatch(entry -> entry.unpaid);
    assertThat(gateway.verdicts()).as("verdicts: %s", story).hasSize(1);
    assertThat(cancelled || gateway.cancelEnded(OperationAnswer.Manual.class))
        .as("cancel ended: %s", story)
        .isEqualTo(gateway.wants(OperationKind.CANCEL));
    assertThat(world.view().concerns())
        .as("concerns: %s", story)
        .noneMatch(concern -> concern.code().startsWith("unknown"));
    assertThat(world.failures()).allMatch(LedgerUnavailableException.class::isInstance);
  }
}
