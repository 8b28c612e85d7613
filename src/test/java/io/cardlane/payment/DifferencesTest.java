package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The acquirer did something other than what was asked, or did it unasked. */
class DifferencesTest extends Scenario {
  @Test
  void aSettlementIsAnsweredWithNoMoreThanTheAcquirerCaptured() {
    create();
    inThePortal(OperationKind.CAPTURE, "60");
    settle("s", "100");
    pass(10);

    assertThat(word(settle("s", "100"))).isEqualTo("60");
    assertThat(ledger()).isEqualTo("0/60/0");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("100.00 BRL", "60.00 BRL");
  }

  @Test
  void aCaptureThatWasReversedSettlesNothing() {
    create();
    inThePortal(OperationKind.CAPTURE, "100");
    inThePortal(OperationKind.REFUND, "100");
    settle("s", "100");
    pass(10);

    assertThat(word(settle("s", "100"))).isEqualTo("amount-too-large");
    assertThat(ledger()).isEqualTo("0/100/100");
    assertThat(concerns()).containsExactly("amount-differs");
  }

  @Test
  void aCaptureOfMoreThanWasAskedIsOwedToTheShopper() {
    create();
    world.first.script.add(new Outcome.Approved(Receipt.of("c"), HUNDRED, false));

    assertThat(word(settle("s", "60"))).isEqualTo("60");
    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(world.view().concerns()).anyMatch(each -> each.message().contains("40.00 BRL"));
  }

  @Test
  void aRefundIsAnsweredWithNoMoreThanTheAcquirerRefunded() {
    settled();
    world.first.script.add(new Outcome.Approved(Receipt.of("r"), brl("20"), false));

    assertThat(word(refund("a", "30"))).isEqualTo("20");
    assertThat(ledger()).isEqualTo("0/100/20");
    assertThat(concerns()).containsExactly("amount-differs");
  }

  @Test
  void anAmountInAnotherCurrencyIsNotBooked() {
    settled();
    world.first.script.add(new Outcome.Approved(Receipt.of("r"), Money.of("30", "USD"), false));

    assertThat(word(refund("a", "30"))).isEqualTo("awaiting-acquirer");
    assertThat(world.alerts).containsExactly(Alert.AMOUNT_DIFFERS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDebitThatTheAcquirerHasAlreadyRefundedNeedsNobody(boolean weCanRefund) {
    if (!weCanRefund) {
      world.first.traits.remove(Trait.REFUNDS);
    }
    create(DEBIT);
    inThePortal(OperationKind.REFUND, "100");
    pass(60);

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(world.first.count("refund")).isZero();
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void withNoTotalsARefusedReturnOfAVoidedDebitNeedsNobody() {
    world.first.statesTotals = false;
    create(DEBIT);
    charge().captured = 0;

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(ledger()).isEqualTo("0/100/100");
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void withNoTotalsAHoldThatSomebodyCapturedGoesBackWhenItIsCancelled() {
    world.first.statesTotals = false;
    create();
    inThePortal(OperationKind.CAPTURE, "100");

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100").isEqualTo(ledger());
  }

  @Test
  void aRefundInThePortalRaisesAnAlertThatTheGatewaysEqualRefundCloses() {
    settled();
    tell(world.first, inThePortal(OperationKind.REFUND, "30"));
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("merchant has 30.00 BRL less");

    OperationAnswer answer = refund("a", "30");
    assertThat(charge().refunds).containsOnlyKeys(((OperationAnswer.Done) answer).id());
    assertThat(concerns()).isEmpty();
    assertThat(word(refund("b", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/60");
  }

  @Test
  void aRefundOfAnotherAmountThanThePortalsIsPaidWhileItFits() {
    settled();
    tell(world.first, inThePortal(OperationKind.REFUND, "30"));

    assertThat(word(refund("a", "80"))).isEqualTo("amount-too-large");
    assertThat(word(refund("b", "20"))).isEqualTo("20");
    assertThat(books()).isEqualTo("0/100/50");
  }

  @Test
  void anAcceptedDifferenceRaisesItsAlertAgainWhenItChanges() {
    settled();
    tell(world.first, inThePortal(OperationKind.REFUND, "30"));
    handle();
    pass(DAY);
    assertThat(isFinished()).isTrue();

    tell(world.first, inThePortal(OperationKind.REFUND, "5"));
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("35.00 BRL");
  }

  @Test
  void aSecondPaymentOfOnePixIsOwedAndLeftToAPerson() {
    use(Style.PUSH);
    paidPix();
    settle("s", "100");
    charge().captured *= 2;
    tell(new Notice.Hint());

    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("shopper is owed 100.00 BRL");
    assertThat(books()).isEqualTo("0/200/0").isEqualTo(ledger());
  }

  @Test
  void totalsThatShowASmallerCaptureCorrectTheBooks() {
    settled();
    charge().captured = 6000;
    tell(new Notice.Hint());

    assertThat(world.view().captured()).isEqualTo(brl("60"));
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("40.00 BRL less");
    assertThat(word(settle("s", "100"))).isEqualTo("late-failure");
  }

  @Test
  void totalsThatLagBehindChangeNothing() {
    settled();
    refund("a", "30");
    world.first.totalsScript.add(new Outcome.Totals(HUNDRED, brl("0"), brl("0"), Map.of()));
    tell(new Notice.Hint());

    assertThat(timeline()).last().isEqualTo("look-up totals");
    assertThat(ledger()).isEqualTo("0/100/30");
    assertThat(isFinished()).isTrue();
  }

  @Test
  void totalsThatWereReadBeforeARefundEndedAreReadAgain() {
    settled();
    world.replyDelays.add(Duration.ofSeconds(5));
    tell(new Notice.Hint());
    refund("a", "30");
    pass(10);

    assertThat(world.first.count("totals")).isEqualTo(2);
    assertThat(isFinished()).isTrue();
  }

  @Test
  void totalsThatCannotBeReadHoldMoneyUpThreeTimesAndAreGivenUpAfterADay() {
    use(Style.PUSH);
    paidPix();
    pass(60);
    world.first.calls.clear();
    Money dollars = Money.of("100", "USD");
    world.first.totalsScript.add(new Outcome.Totals(dollars, dollars, dollars, Map.of()));
    world.first.totalsScript.addAll(Collections.nCopies(200, SILENCE));
    cancel(null);
    pass(DAY + 7200);

    assertThat(world.first.calls).startsWith("totals", "totals", "totals", "refund", "totals");
    assertThat(books()).isEqualTo("0/100/100");
    assertThat(isFinished()).isTrue();
  }

  @Test
  void aChargebackIsBookedAndNoRefundPaysItAgain() {
    settled();
    tell(new Notice.Chargeback(brl("60")));
    assertThat(concern(Alert.CHARGEBACK)).contains("60.00 BRL");

    assertThat(word(refund("a", "40.01"))).isEqualTo("501");
    assertThat(word(refund("b", "40"))).isEqualTo("40");
    assertThat(concerns()).containsExactly("chargeback");
  }

  @Test
  void anOpenAlertDoesNotHideOneOfAnotherKind() {
    create();
    cancel("0");
    settle("s", "100");

    tell(new Notice.Chargeback(brl("60")));

    assertThat(concerns()).containsExactlyInAnyOrder("request-ambiguous", "chargeback");
    assertThat(timeline()).contains("alert request-ambiguous", "alert chargeback");
  }

  @Test
  void aChargebackWithNoAmountIsForAllThatWasKeptSoACancelReturnsNothing() {
    create(DEBIT);
    tell(new Notice.Chargeback(null));

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(concern(Alert.CHARGEBACK)).contains("100.00 BRL");
    assertThat(world.first.count("refund")).isZero();
  }

  @Test
  void aHoldOfMoreThanTheOrderIsFlaggedAndCanBeSettledWhole() {
    Money more = brl("110");
    world.first.script.add(new Outcome.Approved(Receipt.of("x"), more, false));
    world.first.script.add(new Outcome.Approved(Receipt.of("y")));

    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("got 110.00 BRL");
    assertThat(word(settle("s", "110"))).isEqualTo("110");
  }
}
