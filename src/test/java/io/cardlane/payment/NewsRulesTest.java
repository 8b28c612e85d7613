package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Notice;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Buyer;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.payment.rules.Resolution.Finding;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Webhooks, shoppers and operators: what reaches a payment from outside the Gateway's requests. */
class NewsRulesTest extends Scenario {
  private static final Outcome APPROVAL = new Outcome.Approved(Receipt.of("x"));

  @Test
  void aHintIsOnlyALookUp() {
    String reference = createPix().reference();
    tell(world.first, new Notice("e", reference, null, new Notice.Hint()));

    assertThat(world.first.count("look-up")).isPositive();
    assertThat(world.view().status()).isEqualTo("pending");
  }

  @Test
  void aWebhookForAnotherAmountOrFromAnotherAccountChangesNothing() {
    String reference = unknownAtAnAcquirerWithNoLookUp();
    tell(world.second, new Notice("e1", reference, "x", new Notice.Authorized(APPROVAL, HUNDRED)));
    tell(
        world.first,
        new Notice("e2", reference, "x", new Notice.Authorized(APPROVAL, Money.of("100", "USD"))));
    assertThat(world.view().status()).isEqualTo("unknown");

    tell(world.first, new Notice("e3", reference, "x", new Notice.Authorized(APPROVAL, HUNDRED)));
    tell(
        world.first,
        new Notice(
            "e4",
            reference,
            "x",
            new Notice.Authorized(new Outcome.Declined("old", "Stale"), HUNDRED)));
    assertThat(world.view().status()).isEqualTo("approved");
  }

  @Test
  void aWebhookThatBeatsOurOwnReplyIsKeptUntilItsPaymentIsKnown() {
    world.replyDelays.add(Duration.ofSeconds(3));
    world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();
    Notice chargeback = new Notice("e", null, charge().id, new Notice.Chargeback(HUNDRED));
    world.postWebhook(world.first, chargeback);
    pass(1);
    assertThat(world.alerts).isEmpty();
    pass(5);
    assertThat(world.alerts).containsExactly(Alert.CHARGEBACK);

    tell(world.first, chargeback);
    assertThat(world.view().timeline())
        .filteredOn(entry -> entry.step().equals("webhook"))
        .hasSize(1);
  }

  @Test
  void aLateFailureCorrectsTheTotalsAndAReorderedSuccessDoesNotUndoIt() {
    settled();
    refund("a", "20");
    String id = world.view().operations().get(1).acquirerId();
    charge().refunds.remove(id);
    tell(
        world.first,
        new Notice(
            "e1",
            null,
            charge().id,
            new Notice.Operated(
                OperationKind.REFUND,
                null,
                new Outcome.Declined("failed", "Failed", Receipt.of(id), false),
                null,
                true)));
    tell(
        world.first,
        new Notice(
            "e2",
            null,
            charge().id,
            new Notice.Operated(
                OperationKind.REFUND, null, new Outcome.Approved(Receipt.of(id)), null, false)));

    assertThat(world.view().refunded().isZero()).isTrue();
    assertThat(world.alerts).containsExactly(Alert.LATE_FAILURE);
  }

  @Test
  void fivePaymentsThatNoWebhookAnnouncedRaiseAnAlert() {
    use(Style.PUSH);
    world.first.webhooks = notice -> {};
    for (int n = 0; n < 5; n++) {
      assertThat(world.alerts).isEmpty();
      create(
          new Order(
              "P" + n,
              null,
              null,
              PaymentMethod.PIX,
              HUNDRED,
              1,
              false,
              false,
              null,
              null,
              null,
              null,
              null,
              Buyer.UNKNOWN,
              Extras.NONE));
      world.first.pay();
      pass(3);
    }

    assertThat(world.alerts).containsExactly(Alert.WEBHOOKS_SILENT);
  }

  @Test
  void aReturningShopperGetsOnlyTheStoredUrl() {
    String reference = createPix().reference();

    assertThat(result(world.nodes[0].payments.shopperReturned(reference)).reveal())
        .isEqualTo("https://store.example/done");
    assertThat(result(world.nodes[0].payments.shopperReturned("NOSUCHREFERENCE0"))).isNull();
  }

  @Test
  void whatStaysUnknownIsShownAndAnOperatorCanResolveIt() {
    IntStream.range(0, 40).forEach(each -> world.first.script.add(SILENCE));
    create();
    pass(700);
    PaymentDesk desk = world.nodes[0].desk;
    assertThat(world.alerts).containsExactly(Alert.UNKNOWN_TOO_LONG);
    assertThat(result(desk.needingAttention(10))).hasSize(1);
    assertThatThrownBy(
            () ->
                result(
                    desk.resolve(
                        ModelWorld.KEY, "ops", new Resolution(Finding.APPROVED, null, "Seen"))))
        .hasMessageContaining("acquirer's id");
    assertThat(world.audited).isEmpty();

    result(
        desk.resolve(
            ModelWorld.KEY,
            "ops",
            new Resolution(Finding.APPROVED, "tid-7", "Seen in the portal")));
    pass(3);

    assertThat(world.callbacks).containsExactly(Answer.Status.APPROVED);
    assertThat(result(desk.needingAttention(10))).isEmpty();
    assertThat(world.audited)
        .containsExactly(
            new AuditEvent.OperatorAction(
                "ops", "resolve", "store", "P1", "approved: Seen in the portal"));
  }

  @Test
  void anOperatorCanResendACallback() {
    create();
    result(world.nodes[0].desk.resendCallback(ModelWorld.KEY, "ops"));
    pass(10);

    assertThat(world.callbacks).containsExactly(Answer.Status.APPROVED);
  }

  private String unknownAtAnAcquirerWithNoLookUp() {
    use(Style.WEBHOOKS_ONLY);
    world.first.script.add(SILENCE);
    return create().reference();
  }
}
