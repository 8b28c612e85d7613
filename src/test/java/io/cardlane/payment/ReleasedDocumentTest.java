package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Documents;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import io.cardlane.payment.state.Schedule;
import io.cardlane.payment.state.SpareCharge;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a released payment is as soon as it is read, before any call could correct it. */
class ReleasedDocumentTest {
  @Test
  void aLapsedHoldIsReleased() throws IOException {
    assertThat(new Amounts(open("hold-lapsed")).held()).isZero();
  }

  @Test
  void aFailingReleaseKeepsItsAgeAndItsNextTry() throws IOException {
    assertThat(open("cancel-failing").undoRetry())
        .isEqualTo(new Schedule(Network.START, Network.START.plusSeconds(1050)));
  }

  @ParameterizedTest
  @CsvSource({"refund-absent, true", "capture-absent, true", "refund-unsent, false"})
  void anOperationThatWasProvedAbsentIsWatched(String sample, boolean watched) throws IOException {
    assertThat(open(sample).has(operation -> operation.watch() != null)).isEqualTo(watched);
  }

  @ParameterizedTest
  @CsvSource({"approved, true", "callback-owed, false"})
  void aVerdictIsKnownToBeHeardOrNot(String sample, boolean heard) throws IOException {
    Payment payment = open(sample);

    assertThat(payment.gateway().verdictReported()).isEqualTo(heard);
    assertThat(payment.gateway().partialCancels()).isEmpty();
  }

  @Test
  void aPartialCancelCountsAsNothing() throws IOException {
    assertThat(open("partly-cancelled").gateway().partialCancels())
        .singleElement()
        .matches(cancel -> cancel.value().signum() == 0 && cancel.delivery().isReported());
  }

  @Test
  void aSecondChargeIsStillToBeVoided() throws IOException {
    assertThat(open("abandoned-attempt-found").spareCharges())
        .singleElement()
        .matches(SpareCharge::isAlive);
  }

  @Test
  void anotherAlertIsNotAFailedCallback() throws IOException {
    assertThat(open("chargeback").callback().hasFailed()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    // Handled, reported, the alert is of this amount; then the refund's state and the alert.
    "false, true, 20.00, TAKEN_BACK, late-failure",
    "false, false, 30.00, TAKEN_BACK, late-failure",
    "false, false, 20.00, DECLINED, late-failure",
    "true, true, 30.00, DECLINED, amount-differs"
  })
  void aLateFailureIsToldFromARefusalByItsAlert(
      boolean handled, boolean reported, String amount, CallState state, String alert)
      throws IOException {
    JsonNode document = document("late-failure");
    ((ObjectNode) document.at("/flags/0"))
        .put("handled", handled)
        .put("message", "the refund of " + amount + " BRL failed after it was confirmed");
    ((ObjectNode) document.at("/movements/1")).put("reported", reported);

    Payment payment = Documents.read(document.toString());

    assertThat(payment.operations().get(1).attempt().state()).isEqualTo(state);
    assertThat(payment.alerts()).extracting(PaymentAlert::code).containsExactly(alert);
  }

  @ParameterizedTest
  @CsvSource({
    // Another refund is at this place and of this amount; then the failed one, and what was told.
    "2, 30.00, DECLINED, 3000",
    "2, 20.00, TAKEN_BACK, 5000",
    "1, 30.00, TAKEN_BACK, 6000"
  })
  void aLateFailureThatTheGatewayMadeAgainIsNotToldTwice(
      int place, String amount, CallState state, long told) throws IOException {
    JsonNode document = document("late-failure");
    ObjectNode another = document.at("/movements/1").deepCopy();
    another.put("reference", "ANOTHER").put("requestId", "r2").put("amount", amount + " BRL");
    another.withObject("/attempt").put("state", "APPROVED").withObject("/receipt").put("id", "r2");
    ((ArrayNode) document.get("movements")).insert(place, another);

    Payment payment = Documents.read(document.toString());

    assertThat(payment.has(each -> "r".equals(each.requestId()) && each.is(state))).isTrue();
    assertThat(new Amounts(payment).refundsConfirmed()).isEqualTo(told);
  }

  private static Payment open(String sample) throws IOException {
    return Documents.read(document(sample).toString());
  }

  private static JsonNode document(String sample) throws IOException {
    return ReleasedPayment.read(sample).sample().get("document");
  }
}
