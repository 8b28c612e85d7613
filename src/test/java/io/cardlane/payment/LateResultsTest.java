package io.cardlane.payment;

import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that come after newer ones, as on a node that was paused: each is booked once. */
class LateResultsTest extends Scenario {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefundThatTheTotalsShowedFirstIsNotBookedAgainByItsReply(boolean named) {
    world.first.namesRefunds = named;
    settled();
    world.first.blind = true;
    delayNextReply();
    refund("a", "30");
    pass(60);
    inThePortal(REFUND, "5");
    tell(new Notice.Hint());
    assertThat(ledger()).isEqualTo("0/100/35");

    pass(120);

    assertThat(ledger()).isEqualTo("0/100/35");
    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/35");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReplyDoesNotReviveARefundWhoseFailureOvertookIt(boolean announced) {
    settled();
    world.replyDelays.add(Duration.ofSeconds(5));
    world.operate(1, REFUND, "a", "30");
    pass(1);
    Receipt refund = Receipt.of(charge().refunds.keySet().iterator().next());
    if (announced) {
      tell(new Notice.Operated(REFUND, null, new Outcome.Approved(refund), brl("30"), false));
    }

    charge().refunds.clear();
    tell(
        new Notice.Operated(
            REFUND,
            null,
            new Outcome.Declined("failed", "Failed", refund, false),
            brl("30"),
            true));
    pass(60);

    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(operations()).doesNotContain("refund approved");
  }

  @Test
  void ourLostRefundIsFoundAfterThePortalsEqualOneWasTakenForIt() {
    world.first.statesTotals = false;
    settled();
    world.first.blind = true;
    loseNextReply();
    refund("a", "30");
    tell(world.first, inThePortal(REFUND, "30"));

    world.first.blind = false;
    pass(120);

    assertThat(books()).isEqualTo("0/100/60");
    assertThat(ledger()).isEqualTo("0/100/60");
    assertThat(concerns()).contains("amount-differs");
  }

  @Test
  void aNamedRefundTakesItsPlaceInASumThatTheTotalsShowed() {
    world.first.namesRefunds = false;
    settled();
    inThePortal(REFUND, "30");
    inThePortal(REFUND, "20");
    tell(new Notice.Hint());

    for (String value : List.of("30", "20")) {
      Outcome made = new Outcome.Approved(Receipt.of("r" + value));
      tell(new Notice.Operated(REFUND, null, made, brl(value), false));
      assertThat(ledger()).isEqualTo("0/100/50");
    }
  }

  @Test
  void aWebhookThatCouldNotBeMatchedAndOurOwnReplyAreOneRefund() {
    world.first.statesTotals = false;
    settled();
    world.replyDelays.add(Duration.ofSeconds(5));
    refund("a", "30");
    String id = charge().refunds.keySet().iterator().next();

    tell(
        new Notice.Operated(
            REFUND, "not ours", new Outcome.Approved(Receipt.of(id)), brl("30"), false));

    assertThat(operations()).endsWith("refund approved");
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theReplyToARefundThatWasSentAgainShowsThatItWasPaidTwice(boolean named) {
    world.first.namesRefunds = named;
    settled();
    world.first.blind = true;
    delayNextReply();
    refund("a", "30");
    pass(60);
    assertThat(word(refund("a", "30"))).isEqualTo("30");

    pass(65);

    assertThat(ledger()).isEqualTo("0/100/60").isEqualTo(books());
    assertThat(concerns()).containsExactly("amount-differs");
  }

  @Test
  void theReplyToACaptureThatWasSentAgainShowsThatItWasMadeTwice() {
    world.first.traits.add(Trait.MULTIPLE_CAPTURES);
    create();
    world.first.blind = true;
    delayNextReply();
    settle("s", "30");
    pass(60);
    settle("s", "30");

    pass(65);

    assertThat(ledger()).isEqualTo("40/60/0").isEqualTo(books());
    assertThat(world.view().concerns()).anyMatch(each -> each.message().contains("made twice"));
  }

  @Test
  void theRefusalOfASendThatWasGivenUpDoesNotEndTheNext() {
    settled();
    world.first.script.add(DECLINE);
    delayNextReply();
    refund("a", "30");
    pass(60);
    world.first.script.add(new Outcome.Absent());
    world.replyDelays.addAll(List.of(Duration.ZERO, Duration.ofDays(1)));
    refund("a", "30");
    goSilent();

    pass(120);

    assertThat(operations()).endsWith("refund unknown");
  }

  @Test
  void theRefusalOfAnAuthorisationThatWasGivenUpDoesNotDenyTheNext() {
    world.first.script.add(DECLINE);
    delayNextReply();
    create();
    pass(60);
    world.replyDelays.addAll(List.of(Duration.ZERO, Duration.ofDays(1)));
    create();
    goSilent();

    pass(120);

    assertThat(world.view().status()).isEqualTo("unknown");
    assertThat(books()).isEqualTo("100/0/0");
  }

  @Test
  void whatACaptureStoresIsGivenToTheRefund() {
    create();
    world.first.script.add(
        new Outcome.Approved(new Receipt("c1", null, null, Map.of("captureId", "c1"))));
    settle("s", "100");
    charge().captured = charge().amount;

    refund("a", "30");

    assertThat(world.first.performed)
        .singleElement()
        .satisfies(
            refund ->
                assertThat(refund.charge().receipt().notes()).containsEntry("captureId", "c1"));
  }

  private void delayNextReply() {
    world.patience = Duration.ofHours(1);
    world.replyDelays.add(Duration.ofSeconds(120));
  }
}
