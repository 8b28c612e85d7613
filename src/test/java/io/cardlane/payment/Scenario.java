package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.ModelWorld.Asked;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Order;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Mono;

/** Words for telling one payment's story on the model's network. */
abstract class Scenario {
  static final Money HUNDRED = Money.of("100.00", "BRL");
  static final Outcome REFUSED = new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "try later");
  static final Outcome SILENCE = new Outcome.Unknown("no reply");

  ModelWorld world = new ModelWorld(Style.UNIQUE_REFERENCE);

  void use(Style style) {
    world = new ModelWorld(style);
  }

  void pass(long seconds) {
    world.pass(Duration.ofSeconds(seconds));
  }

  <A> A await(Asked<A> asked) {
    world.network.deliverAll();
    for (int ticks = 0; asked.isOpen(); ticks++) {
      assertThat(ticks).as("an answer inside the 4 s budget").isLessThan(40);
      world.network.time.advanceTimeBy(Duration.ofMillis(100));
      world.network.deliverAll();
    }
    return asked.answer;
  }

  Answer create() {
    return create(ModelWorld.order(HUNDRED));
  }

  Answer create(Order order) {
    return await(world.create(0, order));
  }

  Answer createPix() {
    use(Style.PUSH);
    return create(ModelWorld.order("Pix", HUNDRED, 31, false, false));
  }

  OperationAnswer settle(String requestId, String value) {
    return await(world.operate(0, OperationKind.CAPTURE, requestId, value));
  }

  OperationAnswer refund(String requestId, String value) {
    return await(world.operate(1, OperationKind.REFUND, requestId, value));
  }

  OperationAnswer cancel(String value) {
    return await(world.operate(1, OperationKind.CANCEL, "c", value));
  }

  void settled() {
    create();
    assertThat(settle("s", "100")).isInstanceOf(OperationAnswer.Done.class);
  }

  /** The acquirer acts on the next call, and its reply never comes. */
  void loseNextReply() {
    world.replyDelays.add(Duration.ofDays(365));
  }

  ModelCharge charge() {
    assertThat(world.books()).hasSize(1);
    return world.books().get(0);
  }

  <T> T result(Mono<T> work) {
    CompletableFuture<T> result = work.toFuture();
    world.network.deliverAll();
    assertThat(result).isDone();
    return result.join();
  }

  static String code(OperationAnswer answer) {
    return ((OperationAnswer.Failed) answer).code();
  }
}
