package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When the alert for a lasting condition opens, changes and closes. */
class LastingAlertsTest extends Scenario {
  @Test
  void aFailingCallbackRaisesItsAlertAfterFiveMinutes() {
    world.takesCallbacks = false;
    loseNextReply();
    create();

    pass(280);
    assertThat(concerns()).isEmpty();
    pass(40);
    assertThat(concerns()).containsExactly("callback-failing");
  }

  @Test
  void anUnknownRefundKeepsItsAlertWhileItIsSentAgain() {
    world.first.traits.add(Trait.IDEMPOTENT_OPERATIONS);
    settled();
    goSilent();
    refund("a", "30");
    pass(700);

    refund("a", "30");

    assertThat(world.first.count("refund")).isEqualTo(2);
    assertThat(world.alerts).containsExactly(Alert.UNKNOWN_TOO_LONG);
  }

  @Test
  void aRefundWhoseAnswerACrashHidIsUnreported() {
    settled();
    crashWhileAnswering(OperationKind.REFUND, "a", "30");

    pass(3700);

    assertThat(concerns()).containsExactly("refund-unreported");
  }

  @Test
  void onlyASuccessOfTheSameRefundEndsItsRefusals() {
    settled();
    for (String id : List.of("a", "b")) {
      world.first.script.add(DECLINE);
      refund(id, "30");
    }

    refund("c", "20");
    assertThat(concerns()).containsExactly("operation-refused");

    refund("d", "30");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aRefundThatWasRefusedAndThenMadeInThePortalNeedsNobody() {
    settled();
    world.first.script.addAll(List.of(DECLINE, DECLINE));
    refund("a", "30");
    refund("a", "30");
    inThePortal(OperationKind.REFUND, "30");
    tell(new Notice.Hint());

    assertThat(word(refund("a", "30"))).isEqualTo("30");
    assertThat(concerns()).isEmpty();
  }

  @Test
  void aConditionThatChangesItsCauseRaisesTheNewAlert() {
    use(ModelAcquirer.Style.PUSH);
    paidPix();
    pass(6 * DAY);
    assertThat(concerns()).containsExactly("payment-never-settled");

    assertThat(word(cancel("25"))).isEqualTo("501");

    assertThat(concerns()).containsExactly("request-ambiguous");
  }
}
