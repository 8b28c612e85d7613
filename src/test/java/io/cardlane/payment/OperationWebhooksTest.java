package io.cardlane.payment;

import static io.cardlane.model.OperationKind.CANCEL;
import static io.cardlane.model.OperationKind.CAPTURE;
import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.payment.state.TimelineEntry;
import java.util.Collections;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which operation a verified webhook is about, where no look-up can check it. */
class OperationWebhooksTest extends Scenario {
  @BeforeEach
  void authorize() {
    use(Style.WEBHOOKS_ONLY);
    create();
  }

  @ParameterizedTest
  @CsvSource({
    // Our refund of 30 has this id. The webhook names this reference, id and amount.
    "  , ours,     r1, 30, approved, 30",
    "r1,     ,     r1,   , approved, 30",
    "  ,     ,     r1, 30, approved, 30",
    "  , payment,  r1, 30, approved, 30",
    "r1,     ,       , 30, approved, 30",
    "  , another,  r1, 30, pending,  30",
    "  ,     ,     r1, 20, pending,  20",
    "r1,     ,     r2, 30, pending,  30"
  })
  void aRefundIsKnownByOurReferenceItsIdOrElseItsAmount(
      String ourId, String names, String id, String amount, String state, String refunded) {
    settle("s", "100");
    world.first.script.add(new Outcome.Pending(Receipt.of(ourId), null));
    refund("a", "30");
    String reference =
        "ours".equals(names)
            ? world.view().operations().get(1).reference()
            : "payment".equals(names) ? world.view().reference() : names;

    tell(made(REFUND, reference, id, amount));

    assertThat(operations()).containsExactly("capture approved", "refund " + state);
    assertThat(ledger()).isEqualTo("0/100/" + refunded);
    assertThat(world.view().timeline())
        .filteredOn(entry -> entry.step().equals("webhook"))
        .last()
        .extracting(TimelineEntry::detail)
        .isEqualTo(state.equals("approved") ? "refund" : "refund that Cardlane did not ask for");
  }

  @Test
  void theWebhooksAmountIsWhatIsBooked() {
    settle("s", "100");
    world.first.script.add(new Outcome.Pending(Receipt.of("r1"), null));
    refund("a", "30");

    tell(made(REFUND, null, "r1", "25"));

    assertThat(word(refund("a", "30"))).isEqualTo("25");
  }

  @Test
  void aRefundThatHadNoIdIsAnnouncedOnceAndAnEqualWebhookAfterThatIsAnother() {
    settle("s", "100");
    world.first.script.add(new Outcome.Approved(Receipt.NONE));
    refund("a", "30");

    tell(made(REFUND, null, "r1", "30"));
    assertThat(ledger()).isEqualTo("0/100/30");

    tell(made(REFUND, null, "r2", "30"));
    assertThat(ledger()).isEqualTo("0/100/60");
  }

  @Test
  void aSecondSuccessOfOneRefundUnderAnotherIdIsASecondRefund() {
    settle("s", "100");
    refund("a", "30");

    tell(made(REFUND, world.view().operations().get(1).reference(), "again", "30"));

    assertThat(ledger()).isEqualTo("0/100/60");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("30.00 BRL less");
  }

  @ParameterizedTest
  @CsvSource({"true, approved", "false, unsent"})
  void onlyARefundThatMayHaveLeftIsTakenForAnUnnamedOne(boolean left, String state) {
    settle("s", "100");
    world.first.script.add(left ? SILENCE : REFUSED);
    world.first.script.add(SILENCE);
    refund("a", "30");
    if (left) {
      resolve(Resolution.Finding.ABSENT, null);
    }

    tell(made(REFUND, null, "r1", "30"));

    assertThat(operations()).containsExactly("capture approved", "refund " + state);
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @ParameterizedTest
  @CsvSource({"false, 60, approved", "false, , approved", "true, , approved", "true, 60, pending"})
  void aCaptureNeedsAnEqualAmountOnlyWhereAHoldTakesSeveral(
      boolean several, String amount, String state) {
    if (several) {
      use(Style.WEBHOOKS_ONLY, Trait.MULTIPLE_CAPTURES);
      create();
    }
    world.first.script.add(new Outcome.Pending(Receipt.NONE, null));
    settle("s", "40");

    tell(made(CAPTURE, null, "c1", amount));

    assertThat(operations()).containsExactly("capture " + state);
  }

  @Test
  void aCancelIsKnownWithNoAmount() {
    world.first.script.add(new Outcome.Pending(Receipt.NONE, null));
    cancel(null);

    tell(made(CANCEL, null, "v1", null));

    assertThat(operations()).containsExactly("cancel approved");
  }

  @Test
  void aRefundInThePortalIsBookedOnceAndLeavesTheBooksWhenItFails() {
    settle("s", "100");

    tell(made(REFUND, null, "r1", "30"));
    tell(made(REFUND, null, "r1", "30"));
    tell(made(REFUND, null, "r2", "20"));
    tell(failed(REFUND, "r2", false));
    assertThat(ledger()).isEqualTo("0/100/50");

    tell(failed(REFUND, "r1", true));
    tell(failed(REFUND, null, true));
    assertThat(ledger()).isEqualTo("0/100/20");
  }

  @Test
  void aCaptureInThePortalIsBookedOnceAndAnswersTheSettlement() {
    tell(made(CAPTURE, null, "c1", "100"));
    tell(made(CAPTURE, null, "c2", "100"));

    assertThat(word(settle("s", "100"))).isEqualTo("100");
    assertThat(world.first.count("capture")).isZero();
    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(timeline()).contains("books capture", "capture approved");
    assertThat(world.alerts).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({", 30, BRL", "r1, , BRL", "r1, 30, USD"})
  void aRefundThatCannotBePlacedRaisesAnAlert(String id, String amount, String currency) {
    settle("s", "100");
    Money stated = amount == null ? null : Money.of(amount, currency);

    tell(new Notice.Operated(REFUND, null, new Outcome.Approved(Receipt.of(id)), stated, false));

    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("cannot place");
  }

  @ParameterizedTest
  @CsvSource({"false, declined", "true, taken-back"})
  void aLateFailureThatOvertakesItsSuccessStands(boolean late, String state) {
    settle("s", "100");
    world.first.script.add(new Outcome.Pending(Receipt.of("r1"), null));
    refund("a", "30");

    tell(failed(REFUND, "r1", late));
    assertThat(operations()).endsWith("refund " + state);

    tell(made(REFUND, null, "r1", "30"));
    assertThat(ledger()).isEqualTo(late ? "0/100/0" : "0/100/30");

    // The first success has been heard, so another is the acquirer's own retry.
    tell(made(REFUND, null, "r1", "30"));
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void whereALookUpCanCheckALateFailureOfWhatIsPendingIsAPlainRefusal() {
    use(Style.UNIQUE_REFERENCE);
    settled();
    world.first.script.addAll(
        Collections.nCopies(100, new Outcome.Pending(Receipt.of("r1"), null)));
    refund("a", "30");

    tell(failed(REFUND, "r1", true));

    assertThat(operations()).endsWith("refund declined");
  }

  @ParameterizedTest
  @CsvSource({"true, 30", "false, 0"})
  void aSuccessAfterALateFailureIsCheckedByALookUp(boolean retried, String refunded) {
    use(Style.UNIQUE_REFERENCE);
    world.first.statesTotals = false;
    settled();
    refund("a", "30");
    String id = world.view().operations().get(1).acquirerId();
    charge().refunds.remove(id);
    tell(failed(REFUND, id, true));
    if (retried) {
      charge().refunds.put(id, 3000L);
    }

    tell(made(REFUND, null, id, "30"));
    pass(2 * DAY);

    assertThat(ledger()).isEqualTo("0/100/" + refunded);
    assertThat(world.view().nextWorkAt()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void newsThatSettlesNothingHasTheTotalsRead(boolean aboutOurs) {
    use(Style.UNIQUE_REFERENCE);
    settled();
    refund("a", "30");
    inThePortal(REFUND, "20");
    String reference = aboutOurs ? world.view().operations().get(1).reference() : "another";

    tell(new Notice.Operated(REFUND, reference, SILENCE, null, false));

    assertThat(ledger()).isEqualTo("0/100/50");
  }

  @ParameterizedTest
  @CsvSource({"40, BRL, 40.00 BRL", "40, USD, 100.00 BRL"})
  void aChargebackInAnotherCurrencyIsTakenToBeForAll(String value, String currency, String booked) {
    settle("s", "100");

    tell(new Notice.Chargeback(Money.of(value, currency)));

    assertThat(concern(Alert.CHARGEBACK)).contains(booked);
    assertThat(timeline()).contains("webhook chargeback");
  }

  @Test
  void aWebhookOfOneKindEndsNoOperationOfAnother() {
    world.first.script.add(new Outcome.Pending(Receipt.NONE, null));
    settle("s", "100");

    tell(made(CANCEL, null, "v1", null));

    assertThat(operations()).containsExactly("capture pending");
  }

  @Test
  void afterALateFailureASuccessUnderAnotherIdIsTheAcquirersRetry() {
    settle("s", "100");
    world.first.script.add(new Outcome.Pending(Receipt.of("r1"), null));
    refund("a", "30");
    tell(failed(REFUND, "r1", true));

    tell(made(REFUND, world.view().operations().get(1).reference(), "r2", "30"));

    assertThat(operations()).endsWith("refund approved");
  }

  private static Notice.News made(OperationKind kind, String reference, String id, String value) {
    return new Notice.Operated(
        kind,
        reference,
        new Outcome.Approved(Receipt.of(id)),
        value == null ? null : brl(value),
        false);
  }

  private static Notice.News failed(OperationKind kind, String id, boolean late) {
    return new Notice.Operated(
        kind, null, new Outcome.Declined("failed", "Failed", Receipt.of(id), false), null, late);
  }
}
