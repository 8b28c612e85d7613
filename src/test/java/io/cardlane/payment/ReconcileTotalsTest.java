package io.cardlane.payment;

import static io.cardlane.model.OperationKind.CANCEL;
import static io.cardlane.model.OperationKind.CAPTURE;
import static io.cardlane.model.OperationKind.REFUND;
import static io.cardlane.payment.ModelAcquirer.money;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.PaymentChecks.Checked;
import io.cardlane.payment.rules.Difference;
import io.cardlane.payment.rules.ReconcileRule;
import io.cardlane.payment.rules.Resolution.Finding;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ReconcileTotalsTest extends ReconcileScenario {
  @Test
  void aPaymentThatAgreesIsNotSaved() {
    settled();
    refund("r", "30");
    long version = version();

    assertThat(told(reconcile())).isEqualTo("CHECKED");
    assertThat(world.first.count("totals")).isOne();
    assertThat(version()).isEqualTo(version);
  }

  @Test
  void aRefundMadeInThePortalIsBookedOnceAndListedUntilItIsHandled() {
    settled();
    refund("r", "10");
    inThePortal(REFUND, 2500);

    assertThat(reconcile().difference())
        .isEqualTo(
            new Difference(
                "store",
                "P1",
                charge().id,
                "amount-differs",
                new BigDecimal("90.00"),
                new BigDecimal("65.00"),
                "BRL",
                "the merchant has 25.00 BRL less than the Gateway believes",
                null));
    assertThat(timeline()).contains("reconcile totals");
    assertThat(told(reconcile())).isEqualTo("amount-differs 90.00/65.00");
    assertThat(result(world.nodes[0].checks.openDifferences(9))).hasSize(1);
    assertThat(ledger()).isEqualTo("0/100/35");
    assertThat(world.alerts).containsExactly(Alert.AMOUNT_DIFFERS);

    resolve(Finding.HANDLED, null);
    assertThat(told(reconcile())).isEqualTo("CHECKED");
  }

  @Test
  void aChargebackInTheTotalsIsBookedOnceAndForNoMoreThanWasKept() {
    settled();
    refund("r", "30");

    for (long disputed : new long[] {4000, 4000, 10000, 10000}) {
      world.first.totalsScript.add(
          new Outcome.Totals(money(0), money(10000), money(3000), Map.of(), money(disputed)));
      assertThat(told(reconcile()))
          .isEqualTo(disputed == 4000 ? "chargeback 70.00/30.00" : "chargeback 70.00/0.00");
    }
  }

  @Test
  void aLaterWebhookWithNoAmountIsTakenForTheChargebackThatTheTotalsShowed() {
    settled();
    world.first.totalsScript.add(
        new Outcome.Totals(money(0), money(10000), money(0), Map.of(), money(4000)));
    reconcile();

    world.postWebhook(world.first, new Notice("e", null, charge().id, new Notice.Chargeback(null)));
    pass(5);

    assertThat(told(reconcile())).isEqualTo("chargeback 100.00/60.00");
  }

  @Test
  void aHoldThatHasLapsedIsBookedAsReleased() {
    create();
    inThePortal(CANCEL, 0);

    assertThat(told(reconcile())).isEqualTo("CHECKED");
    assertThat(ledger()).isEqualTo("0/0/0");
  }

  @Test
  void moneyTakenForACancelledPaymentIsListedAndLeftToTheNodesToReturn() {
    create();
    cancel(null);
    charge().captured = 10000;

    Checked checked = reconcile();
    assertThat(told(checked)).isEqualTo("being-returned 0.00/100.00");
    assertThat(checked.difference().message()).contains("giving 100.00 BRL back");
    assertThat(checked.difference().returnable()).isNull();
    assertThat(books()).isEqualTo("0/100/0");
    pass(5);
    assertThat(books()).isEqualTo("0/100/100");
  }

  @Test
  void totalsThatLackARefundAreNeverEqualAndAlertOnceTheyCanNoLongerLag() {
    settled();
    pass(20);
    refund("r", "30");
    charge().refunds.clear();
    pass(7);
    assertThat(told(reconcile())).isEqualTo("BUSY");
    assertThat(concerns()).isEmpty();

    pass(2);
    assertThat(told(reconcile())).isEqualTo("amount-differs 70.00/100.00");
    assertThat(concern(Alert.AMOUNT_DIFFERS))
        .isEqualTo(
            "the acquirer states 0.00 BRL held, 100.00 BRL captured and 0.00 BRL refunded, where the ledger has 0.00 BRL, 100.00 BRL and 30.00 BRL");
    assertThat(timeline()).contains("reconcile differs");
    assertThat(ledger()).isEqualTo("0/100/30");

    resolve(Finding.HANDLED, null);
    long version = version();
    assertThat(told(reconcile())).isEqualTo("CHECKED");
    assertThat(version()).isEqualTo(version);
  }

  @Test
  void aCaptureThatTheAcquirerLacksAlerts() {
    settled();
    charge().captured = 0;
    pass(20);

    assertThat(told(reconcile())).isEqualTo("amount-differs 100.00/0.00");
  }

  @Test
  void aHoldThatOutlivesItsCancelAlerts() {
    create();
    cancel(null);
    charge().held = 10000;
    pass(20);

    assertThat(reconcile().difference().message()).contains("states 100.00 BRL held");
  }

  @Test
  void totalsMayLagBehindAPaymentThatWasJustPaid() {
    create(ModelWorld.order("Maestro", HUNDRED, 1, false, false));
    charge().captured = 0;

    assertThat(told(reconcile())).isEqualTo("BUSY");
  }

  @Test
  void whatTotalsAddIsBookedThoughTheRestOfThemLags() {
    settled();
    world.first.totalsScript.add(new Outcome.Totals(money(0), money(0), money(500), Map.of()));

    assertThat(told(reconcile())).isEqualTo("BUSY");
    assertThat(ledger()).isEqualTo("0/100/5");
  }

  @Test
  void aPaymentWithAnOpenCallIsNotAskedAbout() {
    settled();
    loseNextReply();
    world.operate(0, REFUND, "r", "30");
    world.network.deliverAll();

    assertThat(told(reconcile())).isEqualTo("BUSY");
    assertThat(world.first.count("totals")).isZero();
  }

  @Test
  void aReadingIsDiscardedIfThePaymentChangedMeanwhile() {
    settled();
    inThePortal(REFUND, 2500);
    world.replyDelays.add(Duration.ofSeconds(3));
    CompletableFuture<Checked> reading = readingTotals().toFuture();
    world.network.deliverAll();
    refund("r", "10");
    pass(4);

    assertThat(told(reading.getNow(null))).isEqualTo("BUSY");
    assertThat(ledger()).isEqualTo("0/100/10");
  }

  @Test
  void anAcquirerWithNoTotalsOrNoAnswerLeavesItNotChecked() {
    settled();
    Money dollars = Money.of("100.00", "USD");
    world.first.totalsScript.add(SILENCE);
    world.first.totalsScript.add(REFUSED);
    world.first.totalsScript.add(new Outcome.Absent());
    world.first.totalsScript.add(new Outcome.Totals(dollars, dollars, dollars, Map.of()));

    assertThat(reconcile()).isEqualTo(Checked.unanswered("no reply"));
    assertThat(reconcile()).isEqualTo(Checked.unanswered("try later"));
    assertThat(reconcile()).isEqualTo(Checked.unanswered("the answer was absent"));
    assertThat(told(reconcile())).isEqualTo("BUSY");
    world.first.statesTotals = false;
    assertThat(told(reconcile())).isEqualTo("NO_TOTALS");
  }

  @Test
  void onlyAPaymentThatHadMoneyIsReconciled() {
    create(ModelWorld.order(ModelAcquirer.DECLINED));
    assertThat(ReconcileRule.appliesTo(world.payment())).isFalse();
    use(Style.NO_GUARD);
    create();
    assertThat(ReconcileRule.appliesTo(world.payment())).isTrue();
  }

  @Test
  void aFailingCallbackIsNoDifference() {
    world.takesCallbacks = false;
    loseNextReply();
    create();
    pass(400);

    assertThat(concerns()).containsExactly("callback-failing");
    assertThat(told(reconcile())).isEqualTo("CHECKED");
  }

  @Test
  void aWebhookAboutOneThingHasTheTotalsReadForAnyOther() {
    create();
    inThePortal(CAPTURE, 10000);
    inThePortal(REFUND, 2500);
    world.postWebhook(
        world.first, new Notice("e", null, charge().id, new Notice.Chargeback(money(1000))));
    pass(5);

    assertThat(ledger()).isEqualTo("0/100/25");
  }

  @Test
  void aWebhookFromAnAcquirerThatCannotBeAskedCausesNoReading() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    pass(5);

    assertThat(timeline()).noneMatch(line -> line.startsWith("look-up"));
  }
}
