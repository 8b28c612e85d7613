package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.payment.rules.Resolution.Finding;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator's decisions do, and which are refused. */
class OperatorTest extends Scenario {
  @Test
  void aPaymentWithNothingOpenTakesNoDecision() {
    settled();

    assertRefused("nothing-unknown", () -> result(desk().lookUpNow(ModelWorld.KEY, "ops")));
    assertRefused("nothing-unknown", () -> resolve(Finding.APPROVED, "x"));
    assertRefused("nothing-to-handle", this::handle);
    assertRefused(
        "reason-missing",
        () ->
            result(
                desk().resolve(ModelWorld.KEY, "ops", new Resolution(Finding.HANDLED, null, " "))));
  }

  @Test
  void onlyAFinalStatusOfAPaymentThatStandsIsCalledBack() {
    createPix();
    assertRefused("no-callback", this::resendCallback);

    cancel(null);
    assertRefused("no-callback", this::resendCallback);
  }

  @Test
  void aResentCallbackIsTriedHoweverOldThePayment() {
    create();
    pass(30 * DAY);
    world.takesCallbacks = false;

    resendCallback();
    pass(DAY);

    assertThat(world.callbackTries).isOne();
    assertThat(concerns()).containsExactly("callback-failing");
    assertThat(timeline()).contains("operator resend-callback", "callback failed");
  }

  @ParameterizedTest
  @CsvSource({
    "Visa, APPROVED, x, APPROVED, 100/0/0",
    "Maestro, APPROVED, x, APPROVED, 0/100/0",
    "Visa, DECLINED, , DENIED, 0/0/0",
    "Visa, ABSENT, , UNDEFINED, 0/0/0"
  })
  void anUnknownAuthorisationBecomesWhatTheOperatorFound(
      String method, Finding finding, String id, Answer.Status status, String ledger) {
    Order order = ModelWorld.order(method, HUNDRED, 1, false, false);
    goSilent();
    create(order);

    resolve(finding, id);

    assertThat(ledger()).isEqualTo(ledger);
    assertThat(create(order).status()).isEqualTo(status);
    assertThat(world.first.count("authorize")).isEqualTo(finding == Finding.ABSENT ? 2 : 1);
    assertThat(timeline()).contains("resolve " + finding.name().toLowerCase(Locale.ROOT));
  }

  @Test
  void anApprovalThatAnOperatorSawStandsThoughAReversalWasSent() {
    use(Style.WEBHOOKS_ONLY);
    goSilent();
    create();
    pass(30);
    assertThat(world.first.count("reverse")).isPositive();

    resolve(Finding.APPROVED, "x");

    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
  }

  @Test
  void aPendingPaymentIsNotAbsentAndNeedsNoId() {
    String id = createPix().tid();
    assertRefused("not-absent", () -> resolve(Finding.ABSENT, null));

    resolve(Finding.APPROVED, null);

    assertThat(world.view().acquirerId()).isEqualTo(id);
    assertThat(ledger()).isEqualTo("0/100/0");
  }

  @Test
  void aRefundNeedsAnIdAndACaptureDoesNot() {
    create();
    goSilent();
    settle("s", "100");
    resolve(Finding.APPROVED, null);
    assertThat(word(settle("s", "100"))).isEqualTo("100");

    refund("a", "30");
    assertRefused("id-missing", () -> resolve(Finding.APPROVED, null));
    resolve(Finding.DECLINED, null);

    assertThat(word(refund("a", "30"))).isEqualTo("operator");
    assertThat(ledger()).isEqualTo("0/100/0");
  }

  @Test
  void afterAnOperatorHasHandledMoneyThatWasOwedACancelReturnsNothing() {
    use(Style.PUSH);
    paidPix();
    settle("s", "80");
    handle();

    assertThat(word(cancel("2000"))).isEqualTo("501");
    assertThat(books()).isEqualTo("0/100/0");
  }

  @Test
  void handlingASecondPaymentOfAPixLeavesAllReturnsToAPerson() {
    use(Style.PUSH);
    paidPix();
    charge().captured *= 2;
    tell(new Notice.Hint());
    handle();

    assertThat(word(cancel(null))).isEqualTo("501");
    assertThat(books()).isEqualTo("0/200/0");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void handlingAnAlertThatOwesNothingLeavesTheReturnToCardlane(boolean returnHasBegun) {
    use(Style.PUSH);
    paidPix();
    cancel("z", "0");
    if (returnHasBegun) {
      world.first.script.add(REFUSED);
      cancel(null);
    }
    handle();

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100");
  }

  @Test
  void handlingOneAlertAcceptsNoneThatIsStillToCome() {
    use(Style.PUSH);
    paidPix();
    cancel("z", "0");
    handle();

    pass(30 * DAY);

    assertThat(concerns()).containsExactly("payment-never-settled");
  }

  @Test
  void handlingAHoldThatWasNeverSettledLeavesItsReleaseToCardlane() {
    create();
    cancel("2000");
    pass(6 * DAY);
    handle();
    assertRefused("nothing-unknown", () -> result(desk().lookUpNow(ModelWorld.KEY, "ops")));

    assertThat(word(cancel("rest", null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/0/0");
  }

  @ParameterizedTest
  @CsvSource({"BankInvoice, this acquirer cannot refund it", "Pix, refunded another amount"})
  void aPersonWhoMustPayIsToldWhy(String method, String why) {
    use(Style.PUSH);
    create(ModelWorld.order(method, HUNDRED, 1, false, false));
    world.first.pay();
    pass(5);
    world.first.script.add(new Outcome.Approved(Receipt.of("r"), brl("60"), false));

    assertThat(word(cancel(null))).isEqualTo("501");
    assertThat(world.view().concerns()).anyMatch(each -> each.message().contains(why));
  }

  private void resendCallback() {
    result(desk().resendCallback(ModelWorld.KEY, "ops"));
  }

  private PaymentDesk desk() {
    return world.nodes[0].desk;
  }

  private static void assertRefused(String code, Runnable action) {
    assertThatThrownBy(action::run)
        .cause()
        .isInstanceOfSatisfying(
            RefusedException.class, refused -> assertThat(refused.code()).isEqualTo(code));
  }
}
