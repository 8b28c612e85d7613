package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.OperationAnswer;
import java.time.Duration;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A hint, a repeated request or an operator cuts a long pause between look-ups short. */
class HintsTest extends Scenario {
  private static final long LONG_PAUSE = 1200;

  enum Prompt {
    WEBHOOK,
    OPERATOR,
    GATEWAY
  }

  @ParameterizedTest
  @EnumSource
  void aPixThatWasPaidInSilenceIsFound(Prompt prompt) {
    createPix();
    world.first.webhooks = notice -> {};
    pass(400);
    world.first.pay();

    prompt(prompt, () -> create(ModelWorld.order("Pix", HUNDRED, 1, false, false)));

    assertThat(ledger()).isEqualTo("0/100/0");
  }

  @ParameterizedTest
  @EnumSource
  void anUnknownRefundIsFound(Prompt prompt) {
    anUnknownRefundAfterALongPause();

    prompt(prompt, () -> refund("a", "30"));

    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void aRefundThatWaitsForAnUnknownOneHasItLookedUp() {
    anUnknownRefundAfterALongPause();

    assertThat(word(refund("b", "20"))).isEqualTo("20");
    assertThat(books()).isEqualTo("0/100/50");
  }

  @Test
  void aRefundThatWaitsInVainIsNotSent() {
    anUnknownRefundAfterALongPause();
    goSilent();

    assertThat(word(refund("b", "20"))).isEqualTo("operation-in-progress");
    assertThat(world.first.count("refund")).isOne();
  }

  @Test
  void aCancelHasAnUnknownAuthorisationLookedUp() {
    loseNextReply();
    world.create(0, ModelWorld.order(HUNDRED));
    silenceForALongPause();

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/0/0");
  }

  @Test
  void aCancelHasAnUnknownCaptureLookedUp() {
    create();
    loseNextReply();
    settle("s", "100");
    silenceForALongPause();

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100");
  }

  @ParameterizedTest
  @EnumSource(names = {"WEBHOOK", "OPERATOR"})
  void aRefundThatLandedLongAfterItWasProvedAbsentIsFound(Prompt prompt) {
    world.first.statesTotals = false;
    world.operationsLinger = true;
    settled();
    world.requestFates.add(Fate.LOST);
    refund("a", "30");
    pass(LONG_PAUSE);
    world.landLingering();

    prompt(prompt, null);

    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @ParameterizedTest
  @EnumSource(names = {"WEBHOOK", "OPERATOR"})
  void aChargeThatLandedLongAfterItWasProvedAbsentIsFound(Prompt prompt) {
    world.requestFates.add(Fate.LOST);
    create();
    pass(LONG_PAUSE);
    world.landLingering();

    prompt(prompt, null);

    assertThat(world.view().status()).isEqualTo("approved");
  }

  @Test
  void aPixThatIsPaidLongAfterItWasWithdrawnGoesBack() {
    createPix();
    cancel(null);
    pass(DAY);
    assertThat(isFinished()).isTrue();
    charge().captured = charge().amount;

    tell(new Notice.Hint());

    assertThat(books()).isEqualTo("0/100/100");
  }

  @ParameterizedTest
  @EnumSource
  void onlyAnOperatorOrTheGatewayHurriesAReleaseThatKeepsFailing(Prompt prompt) {
    create();
    world.first.script.addAll(Collections.nCopies(100, REFUSED));
    cancel(null);
    pass(400);
    world.first.script.clear();

    prompt(prompt, () -> cancel(null));

    assertThat(books()).isEqualTo(prompt == Prompt.WEBHOOK ? "100/0/0" : "0/0/0");
  }

  @Test
  void aFloodOfHintsCostsOneLookUpASecond() {
    String reference = createPix().reference();
    pass(400);
    long before = world.first.count("look-up");

    for (int tenths = 0; tenths < 50; tenths++) {
      result(world.nodes[0].payments.shopperReturned(reference));
      world.network.time.advanceTimeBy(Duration.ofMillis(100));
    }

    assertThat(world.first.count("look-up") - before).isBetween(4L, 6L);
  }

  @Test
  void aHintThatComesDuringAReadingOfTheTotalsGetsAReadingOfItsOwn() {
    settled();
    world.replyDelays.add(Duration.ofSeconds(4));
    tell(new Notice.Hint());
    inThePortal(OperationKind.REFUND, "30");

    result(world.nodes[0].payments.requestLookUp(ModelWorld.KEY));
    pass(10);

    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void anOperatorsLookUpOfAPaymentWithAnAlertReadsItsTotals() {
    use(Style.PUSH);
    paidPix();
    settle("s", "80");
    inThePortal(OperationKind.REFUND, "20");

    prompt(Prompt.OPERATOR, null);

    assertThat(ledger()).isEqualTo("0/100/20");
    assertThat(timeline()).contains("operator look-up");
  }

  @Test
  void theGatewaysRepeatHurriesAReturnThatKeepsFailing() {
    use(Style.PUSH);
    paidPix();
    world.first.script.addAll(Collections.nCopies(100, REFUSED));
    assertThat(cancel(null))
        .isEqualTo(new OperationAnswer.Failed("acquirer-unavailable", "try later"));
    pass(400);
    world.first.script.clear();

    assertThat(word(cancel(null))).isEqualTo("ok");
  }

  @Test
  void paymentsThatWebhooksAnnounceRaiseNoAlert() {
    use(Style.PUSH);
    for (int n = 0; n < 6; n++) {
      world.disk.rows.clear();
      world.first.books.clear();
      create(ModelWorld.order("Pix", HUNDRED, 1, false, false));
      pass(100);
      world.first.pay();
      pass(3);
      assertThat(world.view().status()).isEqualTo("approved");
    }

    assertThat(world.alerts).isEmpty();
  }

  private void anUnknownRefundAfterALongPause() {
    settled();
    loseNextReply();
    refund("a", "30");
    silenceForALongPause();
  }

  private void silenceForALongPause() {
    world.network.deliverAll();
    goSilent();
    pass(LONG_PAUSE);
    world.first.script.clear();
  }

  private void prompt(Prompt prompt, Runnable repeat) {
    switch (prompt) {
      case WEBHOOK -> tellOf(null, new Notice.Hint());
      case OPERATOR -> result(world.nodes[0].desk.lookUpNow(ModelWorld.KEY, "ops"));
      case GATEWAY -> repeat.run();
    }
    pass(6);
  }
}
