package io.cardlane.payment;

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
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that come after newer ones, as on a node that was paused: each is booked once. */
class LateResultsTest extends Scenario {
  private static final Duration PAUSE = Duration.ofSeconds(120);

  @BeforeEach
  void waitForEveryReply() {
    world.patience = Duration.ofHours(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefundThatTheTotalsShowedFirstIsNotBookedAgainByItsReply(boolean named) {
    world.first.namesRefunds = named;
    settled();
    world.first.blind = true;
    world.replyDelays.add(PAUSE);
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
    world.replyDelays.add(PAUSE);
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
    world.replyDelays.add(PAUSE);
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
    world.replyDelays.add(PAUSE);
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
    world.replyDelays.add(PAUSE);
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
  void aChargeAtTheFirstRouteThatTurnsUpAfterAFallbackIsVoidedThere() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.REFUSED));
    assertThat(create().acquirer()).isEqualTo("second");

    world.landLingering();
    pass(60);

    assertThat(books(world.first.books)).isEqualTo("0/0/0");
    assertThat(books(world.second.books)).isEqualTo("100/0/0");
    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains("at first");
  }

  @Test
  void aSpareHoldThatSomebodyCapturedIsRefunded() {
    use(Style.NO_GUARD);
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    create();
    world.landLingering();
    ModelCharge spare = world.books().get(1);
    world.first.script.add(new Outcome.Approved(Receipt.of(spare.id)));
    world.first.inThePortal(spare, CAPTURE, spare.amount);

    pass(3 * DAY);

    assertThat(books()).isEqualTo("100/100/100");
    assertThat(world.first.performed)
        .extracting(each -> each.kind().label() + " " + each.charge().captured())
        .containsExactly("cancel 0.00 BRL", "refund 100.00 BRL");
    assertThat(timeline()).contains("void declined", "void approved");
  }

  @Test
  void aSpareChargeWithNoIdIsLeftToAPerson() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.REFUSED));
    create();

    world.first.script.add(new Outcome.Approved(Receipt.NONE));
    pass(60);

    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains("voided by hand");
    assertThat(world.first.count("cancel")).isZero();
  }

  @Test
  void anAttemptThatWasProvedAbsentIsWatchedForADayEverMoreSlowly() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(DAY - 3600);
    assertThat(world.view().nextWorkAt()).isNotNull();

    pass(3 * 3600);

    assertThat(world.view().nextWorkAt()).isNull();
    assertThat(world.first.count("look-up")).isBetween(40L, 60L);
    assertThat(world.first.soughtCharges).allMatch(sought -> sought.sentAt().equals(Network.START));
  }

  @ParameterizedTest
  @CsvSource({"Pix, 1800, 100", "Pix, 20000, 0", "BankInvoice, 20000, 100"})
  void whatExpiredIsWatchedForAnHourAndAnInvoiceUntilItIsDue(
      String method, long paidAfter, String found) {
    use(Style.PUSH, Trait.INVOICE_REFUNDS);
    create(ModelWorld.order(method, HUNDRED, 1, false, false));
    charge().unpaid = false;
    pass(paidAfter);
    assertThat(world.view().status()).isEqualTo("denied");

    charge().captured = charge().amount;
    pass(2 * 3600);

    assertThat(books()).isEqualTo("0/100/" + found);
  }

  @Test
  void aPendingPaymentThatNobodyCancelsIsDeniedAndWithdrawn() {
    Answer answer = createPix();
    assertThat(answer.code()).isEqualTo("pending");
    pass(answer.delays().toCancel() + DAY - 60);
    assertThat(world.view().status()).isEqualTo("pending");

    pass(120);

    assertThat(world.view().code()).isEqualTo("expired");
    assertThat(charge().unpaid).isFalse();
  }

  @Test
  void aPixThatIsPaidAsItIsWithdrawnGoesBackAtOnce() {
    createPix();
    world.first.webhooks = notice -> {};
    pass(400);
    world.first.pay();
    world.first.script.add(DECLINE);

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100");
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

  @Test
  void aDeadNodesCallIsNotProvedAbsentWhileItMayStillBeRunning() {
    world.requestFates.add(Fate.LOST);
    world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();
    world.restart(0);

    // Its lease, a whole call begun as that ran out, and the wait for absence: 6 + 6 + 8 s.
    pass(19);
    assertThat(world.view().status()).isEqualTo("unknown");
    pass(10);

    assertThat(timeline()).contains("recover unknown", "recover absent");
  }
}
