package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.state.GatewayMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The acquirer made it, and the Gateway was told that it failed. */
class UnreportedTest extends Scenario {
  @Test
  void aCaptureAnswersTheNextSettlementAndNeedsNobodyMeanwhile() {
    use(Style.UNIQUE_REFERENCE, Trait.MULTIPLE_CAPTURES);
    create();
    settle("a", "20");
    world.first.script.add(DECLINE);
    settle("b", "25");
    captureUnheard("c", "30");
    assertThat(concerns()).isEmpty();

    assertThat(settle("d", "30"))
        .isEqualTo(
            new OperationAnswer.Done(
                world.view().operations().get(2).acquirerId(),
                brl("30").amount(),
                null,
                "Settled"));
    assertThat(books()).isEqualTo("50/50/0");
  }

  @ParameterizedTest
  @CsvSource({"30, 30, 100.00", "100, 100, 100.00", "100.01, amount-too-large, 0.00"})
  void aRefundShowsThatTheGatewayHeardOfTheCaptureAfterAll(
      String value, String answer, String settled) {
    create();
    captureUnheard("s", "100");

    assertThat(word(refund("r", value))).isEqualTo(answer);
    assertThat(world.view().settled()).isEqualTo(brl(settled));
    assertThat(concerns()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"20, 20, 20", "40, 40, 40", "70, 70, 70", "71, amount-too-large, 20"})
  void inPartialModeARefundShowsOnlyAsMuchAsItNeeds(String value, String answer, String settled) {
    use(Style.UNIQUE_REFERENCE, Trait.MULTIPLE_CAPTURES);
    world.use(GatewayMode.PARTIAL);
    create();
    settle("a", "20");
    captureUnheard("b", "80");
    cancel("3000");

    assertThat(word(refund("r", value))).isEqualTo(answer);
    assertThat(world.view().settled()).isEqualTo(brl(settled));
  }

  @Test
  void aRefundLeavesNoRoomForAnotherOfWhatItHasPaid() {
    use(Style.PUSH);
    world.use(GatewayMode.PARTIAL);
    paidPix();
    settle("s", "50");
    loseNextReply();
    refund("a", "30");
    pass(10);

    assertThat(refund("b", "25"))
        .isEqualTo(
            new OperationAnswer.Failed(
                "amount-too-large", "Only 20.00 BRL is settled and not yet refunded"));
  }

  @Test
  void aSettlementShowsThatTheGatewayHasTheApproval() {
    world.takesCallbacks = false;
    loseNextReply();
    create();
    pass(10);

    settle("s", "100");
    int tries = world.callbackTries;
    pass(600);

    assertThat(world.callbackTries).isEqualTo(tries);
    assertThat(world.alerts).isEmpty();
  }

  private void captureUnheard(String requestId, String value) {
    loseNextReply();
    assertThat(word(settle(requestId, value))).isEqualTo("awaiting-acquirer");
    pass(10);
  }
}
