package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.LookUp;
import io.cardlane.model.Alert;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.Resolution.Finding;
import io.cardlane.payment.state.GatewayMode;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When a call that got no reply may be sent again, and what happens if the first one lands. */
class AbsenceTest extends Scenario {
  @Test
  void aRefundThatLandsAfterItWasProvedAbsentIsFoundBeforeItIsSentAgain() {
    loseARefundOnItsWay();
    world.landLingering();

    assertThat(word(refund("a", "30"))).isEqualTo("30");
    pass(2 * DAY);
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
    assertThat(isFinished()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRefundThatLandsAfterItsResendIsBookedAndRaisesAnAlert(boolean refundsHaveIds) {
    world.first.namesRefunds = refundsHaveIds;
    loseARefundOnItsWay();
    assertThat(word(refund("a", "30"))).isEqualTo("30");
    pass(3600);
    world.landLingering();
    pass(3600);

    assertThat(books()).isEqualTo("0/100/60").isEqualTo(ledger());
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("merchant has 30.00 BRL less");
  }

  @Test
  void aRefundThatLandsAfterTheGatewayGaveUpIsFoundByTheWatch() {
    loseARefundOnItsWay();
    world.landLingering();
    pass(2 * 3600);

    assertThat(ledger()).isEqualTo("0/100/30");
    assertThat(concern(Alert.REFUND_UNREPORTED)).contains("30.00 BRL");
  }

  @Test
  void theWatchEndsAfterADay() {
    loseARefundOnItsWay();
    pass(DAY - 3600);
    assertThat(isFinished()).isFalse();

    pass(3 * 3600);
    assertThat(isFinished()).isTrue();
    assertThat(world.first.count("look-up")).isLessThan(70);
  }

  @Test
  void nothingIsSentAgainWhileTheLastLookCannotTell() {
    loseARefundOnItsWay();
    world.first.script.addAll(Collections.nCopies(20, SILENCE));

    assertThat(word(refund("a", "30"))).isEqualTo("awaiting-acquirer");
    assertThat(world.first.count("refund")).isZero();
  }

  @Test
  void aNodeWhoseClockRunsFastDropsNoApproval() {
    settled();
    world.skews[0] = Duration.ofMinutes(10);
    world.restart(0);
    world.replyDelays.add(Duration.ofSeconds(3));

    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(word(refund("a", "30"))).isEqualTo("30");
    pass(3600);
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
  }

  @Test
  void anEmptyLookUpThatHasNeverFoundAnythingProvesNothing() {
    world.first.infersAbsence.add(LookUp.AUTHORIZATION);
    world.first.blind = true;
    loseNextReply();
    create();
    pass(700);

    assertThat(create().status()).isEqualTo(Answer.Status.UNDEFINED);
    assertThat(world.first.count("authorize")).isOne();
    assertThat(concerns()).containsExactly("unknown", "unknown-too-long");
  }

  @Test
  void aLookUpThatMissesWhatHasJustSucceededRaisesAnAlert() {
    world.first.infersAbsence.add(LookUp.AUTHORIZATION);
    world.first.blind = true;
    create();
    world.network.run(Duration.ofMinutes(1));

    assertThat(world.alerts).containsExactly(Alert.LOOK_UP_BROKEN);
  }

  @ParameterizedTest
  @CsvSource({"1, 20, 0/100/30", "2, awaiting-acquirer, 0/100/10"})
  void aLookUpThatHasFoundSomethingIsBelievedUntilItsMappingChanges(
      String revision, String answer, String books) {
    world.first.infersAbsence.add(LookUp.REFUND);
    settled();
    refund("a", "10");
    pass(5);
    world.first.revision = revision;
    world.use(GatewayMode.TOTAL);
    world.requestFates.add(Fate.LOST);
    refund("b", "20");
    pass(60);

    assertThat(word(refund("b", "20"))).isEqualTo(answer);
    assertThat(books()).isEqualTo(books);
  }

  @ParameterizedTest
  @CsvSource({"22, APPROVED, 2", "24, UNDEFINED, 1"})
  void anIdempotencyKeyAllowsAResendForLessThanADay(int hours, Answer.Status status, int sends) {
    loseAnAuthorizationThatHasAKey();
    pass(hours * 3600L);

    assertThat(create().status()).isEqualTo(status);
    assertThat(world.first.count("authorize")).isEqualTo(sends);
    assertThat(books()).isEqualTo("100/0/0");
  }

  @Test
  void aResendThatIsNotSentLeavesThePaymentUnknownAndNeverFallsBack() {
    loseAnAuthorizationThatHasAKey();
    world.first.script.add(REFUSED);

    assertThat(create().status()).isEqualTo(Answer.Status.UNDEFINED);
    assertThat(world.view().status()).isEqualTo("unknown");
    assertThat(world.second.calls).isEmpty();
  }

  @Test
  void aRefusalOfAResendThatNamesNoChargeSaysNothingOfTheFirstSend() {
    loseAnAuthorizationThatHasAKey();
    world.first.script.add(DECLINE);

    assertThat(create().status()).isEqualTo(Answer.Status.UNDEFINED);
    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
  }

  @Test
  void aRefundThatAnOperatorFindsAbsentIsSentAgainThoughLookUpsCannotTell() {
    settled();
    world.first.infersAbsence.add(LookUp.REFUND);
    world.first.script.add(SILENCE);
    refund("a", "30");
    pass(700);
    assertThat(concerns()).containsExactly("unknown", "unknown-too-long");
    resolve(Finding.ABSENT, null);
    world.first.script.add(SILENCE);
    pass(1);

    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aCaptureThatLandsAfterItWasProvedAbsentAndCancelledGoesBack() {
    world.operationsLinger = true;
    create();
    world.requestFates.add(Fate.LOST);
    settle("s", "100");
    pass(30);
    world.landLingering();

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100").isEqualTo(ledger());
  }

  @Test
  void aReturnOfOurOwnThatWasLostIsLookedForAndSentOnce() {
    use(Style.PUSH);
    paidPix();
    pass(60);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.LOST));
    assertThat(word(cancel(null))).isEqualTo("awaiting-acquirer");
    pass(30);

    assertThat(books()).isEqualTo("0/100/100");
    assertThat(world.first.count("refund")).isOne();
    assertThat(word(cancel(null))).isEqualTo("ok");
  }

  @ParameterizedTest
  @CsvSource({"Visa, 100/0/0", "Maestro, 0/200/100"})
  void aSpareChargeIsUndoneOnceThoughTheReplyIsLost(String method, String books) {
    use(Style.NO_GUARD);
    Order order = ModelWorld.order(method, HUNDRED, 1, false, false);
    world.requestFates.add(Fate.LOST);
    create(order);
    pass(30);
    create(order);
    world.landLingering();
    world.replyDelays.addAll(List.of(Duration.ZERO, Duration.ofDays(365)));
    pass(2 * DAY);

    assertThat(books()).isEqualTo(books);
    assertThat(world.first.performed).hasSize(1);
    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains("first-2; Cardlane voids it");
    assertThat(world.payment().spareCharges()).singleElement().matches(spare -> !spare.isAlive());
    assertThat(world.payment().abandonedAttempts()).isEmpty();
  }

  @Test
  void aRefusalOfAResentRefundThatNamesNoRefundSaysNothingOfTheFirstSend() {
    world.first.traits.add(Trait.IDEMPOTENT_OPERATIONS);
    settled();
    goSilent();
    refund("a", "30");
    world.first.script.clear();
    world.first.script.add(DECLINE);
    goSilent();

    refund("a", "30");

    assertThat(operations()).endsWith("refund unknown");
    assertThat(timeline()).contains("refund declined");
  }

  private void loseARefundOnItsWay() {
    world.operationsLinger = true;
    settled();
    world.requestFates.add(Fate.LOST);
    assertThat(word(refund("a", "30"))).isEqualTo("awaiting-acquirer");
    pass(30);
    assertThat(timeline()).contains("recover absent");
  }

  /** Look-ups fail throughout, so only the key can help. */
  private void loseAnAuthorizationThatHasAKey() {
    use(Style.NO_GUARD, Trait.IDEMPOTENT_AUTHORIZATIONS);
    world.first.infersAbsence.add(LookUp.AUTHORIZATION);
    world.first.blind = true;
    loseNextReply();
    create();
    pass(10);
  }
}
