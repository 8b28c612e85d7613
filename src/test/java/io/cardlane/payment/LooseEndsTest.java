package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Notice;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer.Done;
import io.cardlane.payment.rules.Resolution.Finding;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Trouble that lasts: it must end, or reach a person, and never hold up other payments. */
class LooseEndsTest extends Scenario {
  @Test
  void documentsThatCannotBeReadDoNotHoldUpRecovery() {
    for (int n = 0; n < world.settings.concurrentLookUps(); n++) {
      PaymentKey key = new PaymentKey("store", "damaged" + n);
      world.disk.rows.put(
          key, new PaymentRow(key, 1, "R" + n, null, null, null, Instant.EPOCH, null, null, "{"));
    }
    loseNextReply();
    create();
    pass(6);
    assertThat(world.callbacks).containsExactly(Answer.Status.APPROVED);
  }

  @Test
  void aParkedWebhookThatCannotBeReadDoesNotStopTheOthers() {
    world.disk.values.put("webhook", new HashMap<>(Map.of("damaged", new Secret("{"))));
    world.replyDelays.add(Duration.ofSeconds(3));
    world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();
    world.postWebhook(
        world.first, new Notice("e", null, charge().id, new Notice.Chargeback(HUNDRED)));
    pass(5);
    assertThat(world.alerts).containsExactly(Alert.CHARGEBACK);
  }

  @Test
  void repeatsOfAnUnknownCancelBackOffAndRaiseAnAlert() {
    use(Style.WEBHOOKS_ONLY);
    create();
    world.first.script.addAll(Collections.nCopies(500, SILENCE));
    cancel(null);
    pass(700);
    assertThat(world.alerts).containsExactly(Alert.UNKNOWN_TOO_LONG);
    assertThat(world.first.count("cancel")).isLessThan(15);
  }

  @Test
  void aLostCancelIsSentAgainWhereItsAbsenceCannotBeProved() {
    world.first.traits.remove(Capabilities.Trait.PROVES_ABSENCE);
    create();
    world.requestFates.add(Fate.LOST);
    cancel(null);
    pass(30);
    assertThat(charge().held).isZero();
    assertThat(cancel(null)).isInstanceOf(Done.class);
  }

  @Test
  void aHoldThatAWebhookSaysIsGoneNeedsNoCancel() {
    use(Style.WEBHOOKS_ONLY);
    create();
    charge().held = 0;
    Outcome refusal = new Outcome.Declined("refused", "Nothing to cancel");
    world.first.script.addAll(Collections.nCopies(50, refusal));
    assertThat(code(cancel(null))).isEqualTo("awaiting-acquirer");
    Outcome gone = new Outcome.Approved(Receipt.of("x"));
    world.postWebhook(
        world.first,
        new Notice(
            "e",
            null,
            charge().id,
            new Notice.Operated(OperationKind.CANCEL, "not ours", gone, null, false)));
    pass(5);
    assertThat(cancel(null)).isInstanceOf(Done.class);
    assertThat(world.disk.rows.get(ModelWorld.KEY).dueAt()).isNull();
  }

  @Test
  void aHandledAlertDoesNotHideTheNextUnreportedRefund() {
    settled();
    for (String value : List.of("20", "30")) {
      loseNextReply();
      refund("r" + value, value);
      pass(4000);
      assertThat(world.view().concerns())
          .singleElement()
          .matches(concern -> concern.toString().contains(value + ".00 BRL"));
      handle();
    }
    pass(10);
    assertThat(world.alerts).containsExactly(Alert.REFUND_UNREPORTED, Alert.REFUND_UNREPORTED);
  }

  @Test
  void anAuthorisationWhoseReversalWasSentIsNeverResent() {
    use(Style.WEBHOOKS_ONLY);
    world.first.script.addAll(Collections.nCopies(50, SILENCE));
    create();
    pass(30);
    resolve(Finding.ABSENT, null);
    assertThat(create().status()).isEqualTo(Answer.Status.DENIED);
    assertThat(world.first.count("authorize")).isOne();
  }
}
