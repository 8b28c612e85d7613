package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities;
import io.cardlane.model.Alert;
import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.OperationAnswer.Done;
import io.cardlane.payment.rules.OperationAnswer.Manual;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewayMode;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OperationRulesTest extends Scenario {
  @Test
  void aSettleUnderANewIdGetsTheStoredAnswer() {
    create();

    assertThat(settle("a", "60")).isInstanceOf(Done.class).isEqualTo(settle("b", "60.00"));
    assertThat(code(settle("c", "40"))).isEqualTo("amount-too-large");
    assertThat(world.first.count("capture")).isOne();
  }

  @Test
  void parallelRefundsNeverExceedWhatWasSettled() {
    settled();
    var asked =
        IntStream.range(0, 6)
            .mapToObj(n -> world.operate(n % 2, OperationKind.REFUND, "r" + n, "30"))
            .toList();

    assertThat(asked.stream().map(this::await).filter(Done.class::isInstance).distinct())
        .hasSize(3);
    assertThat(world.first.count("refund")).isEqualTo(3);
  }

  @Test
  void anUnreportedRefundMovesToTheNextEqualRequestAndItsOldIdCountsAsNew() {
    settled();
    loseNextReply();
    assertThat(code(refund("a", "20"))).isEqualTo("awaiting-acquirer");
    pass(10);

    OperationAnswer moved = refund("b", "20");
    assertThat(charge().kept()).isEqualTo(8000);
    assertThat(refund("a", "20")).isInstanceOf(Done.class).isNotEqualTo(moved);
    assertThat(charge().kept()).isEqualTo(6000);
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void aRefundReportedAsFailedIsSentAgainOnlyWhenTheGatewayAsks() {
    settled();
    world.requestFates.add(Fate.LOST);
    refund("a", "20");
    pass(7200);
    assertThat(charge().kept()).isEqualTo(10_000);

    assertThat(refund("a", "20")).isInstanceOf(Done.class);
    assertThat(charge().kept()).isEqualTo(8000);
  }

  @Test
  void aRefundThatTheGatewayNeverHearsOfRaisesAnAlert() {
    settled();
    loseNextReply();
    refund("a", "20");
    pass(4000);

    assertThat(world.alerts).containsExactly(Alert.REFUND_UNREPORTED);
    refund("a", "20");
    assertThat(world.view().concerns()).isEmpty();
  }

  @Test
  void aRefundWhoseAnswerMayHaveLeftBeforeACrashIsNotDoubledAndIsFlagged() {
    settled();
    var asked = world.operate(0, OperationKind.REFUND, "a", "20");
    while (asked.answer == null) {
      world.network.step(0, Fate.DELIVERED);
      world.network.time.advanceTime();
    }
    world.restart(0);
    pass(20);

    assertThat(refund("b", "20")).isEqualTo(asked.answer);
    assertThat(world.alerts).containsExactly(Alert.REFUND_AMBIGUOUS);
  }

  @Test
  void aFailureIsNotReplayed() {
    create();
    world.first.script.add(new Outcome.Declined("171", "Not now"));
    world.first.script.add(REFUSED);

    assertThat(code(settle("a", "100"))).isEqualTo("171");
    assertThat(code(settle("a", "100"))).isEqualTo("acquirer-unavailable");
    assertThat(settle("a", "100")).isInstanceOf(Done.class);
  }

  @Test
  void anIdempotentOperationIsRepeatedOnARetryAndStaysUnknownIfThatIsNotSent() {
    use(Style.WEBHOOKS_ONLY);
    create();
    world.first.script.add(SILENCE);
    world.first.script.add(REFUSED);
    settle("a", "100");
    settle("a", "100");
    assertThat(world.view().operations())
        .extracting(PaymentView.OperationView::status)
        .containsExactly("unknown");

    assertThat(settle("a", "100")).isInstanceOf(Done.class);
    assertThat(charge().captured).isEqualTo(10_000);
  }

  @Test
  void laterOperationsUseTheAccountThatAuthorisedAfterItsRouteIsGone() {
    create();
    world.merchant =
        new Merchant("store", List.of(ModelWorld.route(world.second, false)), GatewayMode.TOTAL);
    world.restart(0);

    assertThat(settle("a", "100")).isInstanceOf(Done.class);
    assertThat(world.second.calls).isEmpty();
  }

  @Test
  void oneMerchantCannotTouchAnothersPayment() {
    settled();
    world.merchant = new Merchant("other", world.merchant.routes(), GatewayMode.TOTAL);

    assertThat(refund("a", "20")).isInstanceOf(Manual.class);
    assertThat(charge().kept()).isEqualTo(10_000);
  }

  @Test
  void settlingAPaidPixMakesNoCallAndADifferenceIsFlagged() {
    createPix();
    world.first.pay();
    pass(3);

    assertThat(settle("a", "90")).isInstanceOf(Done.class);
    assertThat(world.first.count("capture")).isZero();
    assertThat(world.alerts).containsExactly(Alert.AMOUNT_DIFFERS);
  }

  @Test
  void aCancelOfAnUnknownPaymentThatNamesAnAuthorisationIsManual() {
    var request = new OperationRequest(OperationKind.CANCEL, "P1", "c", null, true, Extras.NONE);

    assertThat(
            await(
                world.<OperationAnswer>ask(
                    0,
                    respond -> world.nodes[0].payments.operate(world.merchant, request, respond))))
        .isInstanceOf(Manual.class);
    assertThat(world.alerts).containsExactly(Alert.UNKNOWN_HOLD);
    assertThat(world.disk.rows).isEmpty();
  }

  @Test
  void aCancelThatFailsIsCarriedOnWithoutTheGateway() {
    create();
    world.first.script.addAll(List.of(REFUSED, REFUSED, SILENCE));

    assertThat(code(cancel(null))).isEqualTo("acquirer-unavailable");
    pass(60);
    assertThat(charge().held).isZero();
    assertThat(cancel(null)).isInstanceOf(Done.class);
  }

  @Test
  void aCancelRefusedBecauseTheHoldExpiredSucceedsOnceALookUpAgrees() {
    create();
    charge().held = 0;
    world.first.script.add(new Outcome.Declined("173", "Expired"));

    assertThat(cancel(null)).isInstanceOf(Done.class);
  }

  @Test
  void aCancelNeverRefundsAReportedSettle() {
    settled();
    assertThat(cancel(null)).isInstanceOf(Manual.class);

    use(Style.UNIQUE_REFERENCE);
    world.first.traits.add(Capabilities.Trait.MULTIPLE_CAPTURES);
    create();
    settle("a", "60");
    assertThat(cancel(null)).isInstanceOf(Done.class);
    assertThat(charge())
        .extracting(entry -> entry.held, ModelCharge::kept)
        .containsExactly(0L, 6000L);
  }

  @Test
  void aCancelRefundsACaptureThatWasNeverReported() {
    create();
    loseNextReply();
    settle("a", "100");
    pass(10);

    assertThat(cancel(null)).isInstanceOf(Done.class);
    assertThat(charge().kept()).isZero();
    assertThat(code(settle("a", "100"))).isEqualTo("not-approved");
  }

  @Test
  void moneyPaidAfterTheCancelIsRefunded() {
    createPix();
    assertThat(cancel(null)).isInstanceOf(Done.class);
    charge().captured = 10_000;
    pass(60);

    assertThat(charge().kept()).isZero();
    assertThat(world.callbacks).isEmpty();
  }

  @Test
  void moneyThatCannotBeRefundedIsLeftToTheMerchant() {
    use(Style.PUSH);
    world.first.traits.remove(Capabilities.Trait.REFUNDS);
    create();
    world.first.pay();
    pass(3);

    assertThat(cancel(null)).isInstanceOf(Manual.class);
    assertThat(world.alerts).containsExactly(Alert.MANUAL_REFUND_NEEDED);
  }

  @ParameterizedTest
  @CsvSource({
    "EITHER,100,0",
    "EITHER,10000,0",
    "EITHER,40,10000",
    "EITHER,4000,10000",
    "MINOR,100,10000",
    "MAJOR,100,0",
    "MAJOR,4000,0"
  })
  void onlyTheWholeAmountReleasesTheHold(CancelUnit unit, String value, long held) {
    world.settings = ModelWorld.settings(false, unit);
    world.restart(1);
    create();

    assertThat(cancel(value)).isInstanceOf(Done.class);
    assertThat(charge().held).isEqualTo(held);
  }
}
