package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.ModelWorld.Asked;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Resolution.Finding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The acquirer refuses an operation, at once or after it has said yes. */
class RefusalsTest extends Scenario {
  @Test
  void aRefusalThatCameLateReachesTheGatewayBeforeAnythingIsSentAgain() {
    settled();
    world.first.script.add(DECLINE);
    world.replyDelays.add(Duration.ofSeconds(5));
    assertThat(word(refund("a", "30"))).isEqualTo("awaiting-acquirer");
    pass(10);

    assertThat(word(refund("a", "30"))).isEqualTo("171");
    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(world.first.count("refund")).isEqualTo(2);
  }

  @Test
  void aRefusalThatTheGatewayHungUpOnIsToldAgain() {
    settled();
    world.first.script.add(DECLINE);
    Asked<OperationAnswer> asked = world.operate(0, OperationKind.REFUND, "a", "30");
    while (!world.payment().has(OperationRecord::refusalReported)) {
      world.network.step(0, Fate.DELIVERED);
    }
    asked.connection.dispose();
    pass(5);

    assertThat(word(refund("a", "30"))).isEqualTo("171");
    assertThat(world.first.count("refund")).isOne();
  }

  @ParameterizedTest
  @EnumSource(names = {"CAPTURE", "REFUND"})
  void aRefusalThatRepeatsRaisesAnAlertUntilATrySucceeds(OperationKind kind) {
    create();
    if (kind == OperationKind.REFUND) {
      settle("s", "100");
    }
    Supplier<String> ask = () -> word(await(world.operate(0, kind, "a", "30")));
    world.first.script.addAll(Collections.nCopies(3, DECLINE));
    assertThat(ask.get()).isEqualTo("171");
    assertThat(concerns()).isEmpty();

    assertThat(List.of(ask.get(), ask.get())).containsOnly("171");
    assertThat(concern(Alert.OPERATION_REFUSED)).contains(kind.label() + " of 30.00 BRL");
    assertThat(world.payment().operations())
        .filteredOn(each -> each.is(CallState.DECLINED))
        .hasSize(1);

    assertThat(ask.get()).isEqualTo("30");
    assertThat(concerns()).isEmpty();
    assertThat(world.alerts).containsExactly(Alert.OPERATION_REFUSED);
    assertThat(world.payment().operations()).last().matches(each -> each.origin().tryNumber() == 4);
  }

  @Test
  void aRefusedCaptureNeedsNobodyOnceThePaymentIsCancelled() {
    create();
    world.first.script.addAll(List.of(DECLINE, DECLINE));
    settle("s", "100");
    settle("s", "100");
    assertThat(concerns()).containsExactly("operation-refused");

    cancel(null);
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aRefusalThatSaysTheHoldHasExpiredBooksItAsReleased() {
    use(Style.WEBHOOKS_ONLY);
    create();
    world.first.script.add(new Outcome.Declined("expired", "Expired"));

    assertThat(word(settle("s", "100"))).isEqualTo("expired");
    assertThat(ledger()).isEqualTo("0/0/0");
    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(world.first.count("cancel")).isZero();
  }

  @Test
  void aReleaseThatIsRefusedTwiceRaisesAnAlertAndGoesOn() {
    create();
    world.first.script.addAll(Collections.nCopies(8, DECLINE));
    assertThat(word(cancel(null))).isEqualTo("awaiting-acquirer");
    assertThat(concern(Alert.HOLD_NOT_RELEASED)).contains("100.00 BRL");

    pass(120);
    assertThat(books()).isEqualTo("0/0/0");
    assertThat(world.alerts).containsExactly(Alert.HOLD_NOT_RELEASED);
    assertThat(isFinished()).isTrue();
  }

  @Test
  void aReleaseThatCannotBeSentRaisesAnAlertAfterTenMinutesAndAnOperatorCanTakeItOver() {
    create();
    world.first.script.addAll(Collections.nCopies(100, REFUSED));
    assertThat(word(cancel(null))).isEqualTo("acquirer-unavailable");
    pass(590);
    assertThat(concerns()).isEmpty();
    pass(20);
    assertThat(concerns()).containsExactly("hold-not-released");

    handle();
    long tries = world.first.count("cancel");
    pass(DAY);
    assertThat(world.first.count("cancel")).isEqualTo(tries).isLessThan(20);
    assertThat(word(cancel(null))).isEqualTo("501");
  }

  @Test
  void aReturnThatIsRefusedIsLeftToAPersonAndClosesWhenTheMoneyHasGoneBack() {
    use(Style.PUSH);
    paidPix();
    world.first.script.add(DECLINE);

    assertThat(word(cancel(null))).isEqualTo("501");
    assertThat(concern(Alert.MANUAL_REFUND_NEEDED)).contains("100.00 BRL", "code 171");
    tell(world.first, inThePortal(OperationKind.REFUND, "100"));
    assertThat(concerns()).isEmpty();
    assertThat(world.first.count("refund")).isOne();
  }

  @Test
  void aReturnOfAnotherAmountIsNotToppedUp() {
    use(Style.PUSH);
    paidPix();
    world.first.script.add(new Outcome.Approved(Receipt.of("r"), brl("70"), false));

    assertThat(word(cancel(null))).isEqualTo("501");
    assertThat(world.view().concerns())
        .anyMatch(each -> each.message().startsWith("30.00 BRL must go back"));
  }

  @Test
  void afterALateFailureNothingIsSentAnewUntilAnOperatorHasHandledIt() {
    failARefundLate();
    assertThat(concern(Alert.LATE_FAILURE)).contains("refund of 30.00 BRL", "owed 30.00 BRL");
    assertThat(List.of(word(refund("a", "30")), word(refund("b", "30"))))
        .containsOnly("late-failure");
    assertThat(books()).isEqualTo("0/100/0").isEqualTo(ledger());

    handle();
    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
    assertThat(concerns()).isEmpty();
  }

  @Test
  void theAcquirersOwnRetryAfterALateFailureIsBookedAndClosesTheAlert() {
    failARefundLate();
    String reference = world.payment().operations().get(1).reference();
    Outcome retried = new Outcome.Approved(Receipt.of("retried"));
    tell(new Notice.Operated(OperationKind.REFUND, reference, retried, brl("30"), false));

    assertThat(ledger()).isEqualTo("0/100/30");
    assertThat(concerns()).isEmpty();
    assertThat(word(refund("a", "30"))).isEqualTo("30");
  }

  @Test
  void aCaptureThatIsTakenBackKeepsItsHoldForTheAcquirersRetry() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    OperationRecord capture = world.payment().operations().get(0);
    tell(new Notice.Operated(OperationKind.CAPTURE, capture.reference(), DECLINE, HUNDRED, true));
    pass(60);
    assertThat(ledger()).isEqualTo("100/0/0");
    assertThat(concern(Alert.LATE_FAILURE)).contains("100.00 BRL less");
    assertThat(word(settle("s", "100"))).isEqualTo("late-failure");

    Outcome retried = new Outcome.Approved(capture.attempt().receipt());
    tell(new Notice.Operated(OperationKind.CAPTURE, capture.reference(), retried, HUNDRED, false));
    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(isFinished()).isTrue();
    assertThat(world.first.calls).containsExactly("authorize", "capture");
  }

  @Test
  void aRefundThatStaysPendingForTwoDaysRaisesAnAlert() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    world.first.webhooks = notice -> {};
    refund("a", "30");
    pass(2 * DAY - 60);
    assertThat(concerns()).isEmpty();

    pass(120);
    assertThat(concern(Alert.UNKNOWN_TOO_LONG)).contains("has not confirmed the refund");
    resolve(Finding.DECLINED, null);
    assertThat(word(refund("a", "30"))).isEqualTo("operator");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void oneRefusalOfAReleaseRaisesNoAlertThoughTheNextTryCannotBeSent() {
    create();
    world.first.script.add(DECLINE);
    world.first.script.addAll(Collections.nCopies(100, REFUSED));

    cancel(null);
    pass(300);

    assertThat(world.alerts).isEmpty();
  }

  @Test
  void aReturnThatSucceedsEndsTheTroubleOfItsEarlierTries() {
    use(Style.PUSH);
    world.use(GatewayMode.PARTIAL);
    paidPix();
    for (String part : List.of("2000", "3000")) {
      world.first.script.add(REFUSED);
      cancel(part, part);
      pass(3600);
    }

    assertThat(books()).isEqualTo("0/100/50");
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void aPartialCancelDoesNotWaitForTheGatewaysUnknownRefund() {
    use(Style.UNIQUE_REFERENCE, Trait.MULTIPLE_CAPTURES);
    create();
    settle("s", "20");
    goSilent();
    refund("r", "10");

    assertThat(word(cancel("3000"))).isEqualTo("part");
  }

  @Test
  void aPaymentTakesFiveHundredOperations() {
    settled();
    Payment payment = world.payment();
    for (int n = 0; n < 498; n++) {
      var origin = new OperationRecord.Origin("r" + n, 1, 0);
      payment.add(new OperationRecord("R" + n, OperationKind.REFUND, brl("1"), origin));
    }
    store(payment);

    assertThat(word(refund("last", "2"))).isEqualTo("2");
    assertThat(word(refund("more", "3"))).isEqualTo("too-many-operations");
    assertThat(word(refund("r0", "1"))).isEqualTo("1");
  }

  private void failARefundLate() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    String id = ((OperationAnswer.Done) refund("a", "30")).id();
    String reference = world.payment().operations().get(1).reference();
    charge().refunds.remove(id);
    Outcome failure = new Outcome.Declined("failed", "Failed", Receipt.of(id), false);
    tell(new Notice.Operated(OperationKind.REFUND, reference, failure, brl("30"), true));
  }
}
