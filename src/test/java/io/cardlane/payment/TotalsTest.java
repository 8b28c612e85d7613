package io.cardlane.payment;

import static io.cardlane.model.OperationKind.CANCEL;
import static io.cardlane.model.OperationKind.CAPTURE;
import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.state.GatewayMode;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How a reading of the acquirer's totals is matched to the entries that exist. */
class TotalsTest extends Scenario {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aHoldThatWasVoidedInThePortalIsBookedAsReleased(boolean statesTotals) {
    world.first.statesTotals = statesTotals;
    create();
    inThePortal(CANCEL, "100");

    tell(new Notice.Hint());

    assertThat(ledger()).isEqualTo("0/0/0");
  }

  @Test
  void aLookUpThatNamesAnotherChargeIsNotBelieved() {
    world.first.statesTotals = false;
    create();
    world.first.script.add(new Outcome.Declined("no", "Voided", Receipt.of("another"), false));

    tell(new Notice.Hint());

    assertThat(ledger()).isEqualTo("100/0/0");
  }

  @Test
  void aChargeThatReadsAsVoidedIsNotRefundedUnlessARefundWasRefused() {
    world.first.statesTotals = false;
    settled();
    refund("a", "30");
    world.first.script.add(new Outcome.Declined("no", "Voided"));

    tell(new Notice.Hint());

    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void equalRefundsInThePortalEachAnswerOneRequestUnderTheirOwnId() {
    settled();
    refund("ours", "20");
    inThePortal(REFUND, "20");
    inThePortal(REFUND, "20");
    tell(new Notice.Hint());

    assertThat(Stream.of("ours", "a", "b").map(id -> (OperationAnswer.Done) refund(id, "20")))
        .extracting(OperationAnswer.Done::id)
        .containsExactlyElementsOf(charge().refunds.keySet());
    assertThat(books()).isEqualTo("0/100/60");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aListOfRefundsAddsNoMoreThanTheTotalDoes() {
    settled();
    refund("a", "30");
    world.first.totalsScript.add(
        new Outcome.Totals(brl("0"), HUNDRED, brl("30"), Map.of("under another id", brl("30"))));

    tell(new Notice.Hint());

    assertThat(ledger()).isEqualTo("0/100/30");
    assertThat(timeline()).doesNotContain("books refund");
  }

  @Test
  void aRefundThatWasProvedAbsentTakesTheEqualOneThatTheTotalsShow() {
    world.operationsLinger = true;
    settled();
    world.first.blind = true;
    world.requestFates.add(Fate.LOST);
    refund("a", "30");
    pass(60);
    world.landLingering();

    tell(new Notice.Hint());

    assertThat(operations()).endsWith("refund approved");
  }

  @Test
  void aRefundThatWasRefusedTakesNone() {
    settled();
    world.first.script.add(DECLINE);
    refund("a", "30");
    inThePortal(REFUND, "30");

    tell(new Notice.Hint());

    assertThat(operations()).endsWith("refund declined");
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void aRefundThatWasTakenForAnEqualOneInThePortalIsStillWatched() {
    world.operationsLinger = true;
    settled();
    inThePortal(REFUND, "30");
    world.requestFates.add(Fate.LOST);
    refund("a", "30");
    pass(60);
    assertThat(word(refund("a", "30"))).isEqualTo("30");

    world.landLingering();
    pass(600);

    assertThat(ledger()).isEqualTo("0/100/60");
    assertThat(concerns()).containsExactly("amount-differs");
  }

  @Test
  void aHoldThatALookUpFindsCapturedIsBookedAsTheTotalsHaveIt() {
    loseNextReply();
    create();
    inThePortal(CAPTURE, "60");
    pass(10);

    assertThat(word(settle("s", "100"))).isEqualTo("60");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("was told of 60.00 BRL");
  }

  @Test
  void aFurtherCaptureInThePortalWaitsForItsSettlement() {
    use(Style.UNIQUE_REFERENCE, Trait.MULTIPLE_CAPTURES);
    world.use(GatewayMode.PARTIAL);
    create();
    settle("s", "20");
    inThePortal(CAPTURE, "40");
    tell(new Notice.Hint());
    assertThat(concerns()).isEmpty();

    world.first.script.add(new Outcome.Approved(Receipt.of("c"), brl("70"), true));
    assertThat(word(settle("t", "50"))).isEqualTo("50");

    // Of several captures an acquirer may state only the total.
    assertThat(ledger()).isEqualTo("30/70/0");
    assertThat(concerns()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 20", "5, 15"})
  void aCancelledPartOfAPixThatWasPaidTwiceGoesBackOnce(String disputed, String returned) {
    use(Style.PUSH);
    paidPix();
    charge().captured *= 2;
    tell(new Notice.Hint());
    tell(new Notice.Chargeback(brl(disputed)));

    cancel("2000");
    pass(60);

    assertThat(books()).isEqualTo("0/200/" + returned);
  }

  @ParameterizedTest
  @CsvSource({"90, DENIED, 0/90/90, asked for 100.00", "120, APPROVED, 0/120/0, is owed 20.00"})
  void aDebitOfAnotherAmountRaisesOneAlert(
      String taken, Answer.Status status, String books, String message) {
    loseNextReply();
    create(DEBIT);
    charge().amount = brl(taken).minorUnits();
    charge().captured = charge().amount;
    pass(10);

    assertThat(create(DEBIT).status()).isEqualTo(status);
    assertThat(books()).isEqualTo(books);
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains(message);
  }

  @Test
  void theUsualOrdersReadNoTotals() {
    settled();
    refund("a", "30");
    assertThat(world.first.calls).containsExactly("authorize", "capture", "refund");

    use(Style.UNIQUE_REFERENCE);
    create();
    cancel(null);
    assertThat(world.first.calls).containsExactly("authorize", "cancel");
  }
}
