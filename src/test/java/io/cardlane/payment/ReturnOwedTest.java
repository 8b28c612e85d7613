package io.cardlane.payment;

import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Resolution.Finding;
import org.junit.jupiter.api.Test;

class ReturnOwedTest extends ReconcileScenario {
  @Test
  void aPixPaidTwiceIsReturnedOnceByOneAuditedActionAndAThirdAlertsAgain() {
    paidTwice();
    assertThat(reconcile().difference().returnable()).isEqualByComparingTo("100");

    order("100");
    assertThat(refusal("100.00")).isEqualTo("in-progress");
    pass(5);

    assertThat(books()).isEqualTo("0/200/100");
    assertThat(isFinished()).isTrue();
    assertThat(timeline()).contains("operator return");
    assertThat(world.audited)
        .filteredOn(AuditEvent.OperatorAction.class::isInstance)
        .containsExactly(
            new AuditEvent.OperatorAction("ops", "return", "store", "P1", "100: Paid twice"));
    assertThat(refusal("100")).isEqualTo("nothing-owed");

    charge().captured += 10000;
    reconcile();
    pass(5);
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("owed 100.00 BRL");
    order("100");
    pass(5);
    assertThat(books()).isEqualTo("0/300/200");
  }

  @Test
  void whatSomebodyHasJustReturnedInThePortalIsNotReturnedAgain() {
    paidTwice();
    world.first.hint(charge());
    pass(2);
    inThePortal(REFUND, 10000);

    order("100");
    pass(5);

    assertThat(books()).isEqualTo("0/200/100");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aRefundThatFailedLateIsMadeAgain() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    refund("r", "30");
    String id = charge().refunds.keySet().iterator().next();
    world.postWebhook(world.first, world.first.failRefund(charge(), id));
    pass(5);
    assertThat(concerns()).containsExactly("late-failure");

    order("30");
    pass(5);

    assertThat(books()).isEqualTo("0/100/30");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aRefusedReturnAlertsAndEachOrderBuysOneMoreTryAtOnce() {
    paidTwice();
    for (int tries = 1; tries <= 2; tries++) {
      world.first.script.add(new Outcome.Declined("balance", "Too low"));
      order("100");
      pass(3000);
      assertThat(concerns()).containsExactly("manual-refund-needed");
      assertThat(world.first.count("refund")).isEqualTo(tries);
    }

    order("100");
    assertThat(world.payment().undoRetry()).isNull();
    pass(5);

    assertThat(books()).isEqualTo("0/200/100");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void onlyTheAmountThatIsOwedIsReturnedAndOnlyWithAReason() {
    paidTwice();

    assertThat(refusal("99.99")).isEqualTo("amount-differs");
    assertThat(refusal("100.01")).isEqualTo("amount-differs");
    assertThat(refusal("1e2")).isEqualTo("amount-missing");
    assertThat(refusal("100", " ")).isEqualTo("reason-missing");
    assertThat(refusal("100", "x".repeat(501))).isEqualTo("reason-too-long");
    pass(5);
    assertThat(books()).isEqualTo("0/200/0");
    assertThat(world.audited).noneMatch(AuditEvent.OperatorAction.class::isInstance);
  }

  @Test
  void nothingIsReturnedOnceAPersonMayHavePaidByHand() {
    paidTwice();
    resolve(Finding.HANDLED, null);

    assertThat(refusal("100")).isEqualTo("handled-by-hand");
  }

  @Test
  void nothingIsReturnedWhileACallIsOpen() {
    paidTwice();
    loseNextReply();
    world.operate(0, REFUND, "r", "30");
    world.network.deliverAll();

    assertThat(refusal("100")).isEqualTo("in-progress");
  }

  @Test
  void anAcquirerThatCannotRefundIsNotAskedTo() {
    use(Style.PUSH);
    world.first.traits.remove(Trait.REFUNDS);
    payTwice();

    assertThat(refusal("100")).isEqualTo("cannot-refund");
  }

  @Test
  void aCancelThatCameAloneOwesNothing() {
    cancel(null);

    assertThat(refusal("0")).isEqualTo("nothing-owed");
  }

  private void paidTwice() {
    use(Style.PUSH);
    payTwice();
  }

  private void payTwice() {
    paidPix();
    settle("s", "100");
    charge().captured += 10000;
    reconcile();
  }

  private void order(String amount) {
    order(amount, "Paid twice");
  }

  private void order(String amount, String reason) {
    result(world.nodes[0].desk.returnOwed(ModelWorld.KEY, "ops", amount, reason));
  }

  private String refusal(String amount) {
    return refusal(amount, "Paid twice");
  }

  private String refusal(String amount, String reason) {
    return ((RefusedException) catchThrowable(() -> order(amount, reason)).getCause()).code();
  }
}
