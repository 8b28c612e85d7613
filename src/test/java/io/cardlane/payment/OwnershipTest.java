package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Ownership;
import io.cardlane.payment.rules.Resolution.Finding;
import io.cardlane.payment.state.Binding;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An id that another payment or refund has is not believed, whoever brings it. */
class OwnershipTest extends Scenario {
  private static final PaymentKey OTHER = new PaymentKey("store", "P0");
  private static final Outcome ANOTHERS = new Outcome.Approved(Receipt.of("taken"));

  @BeforeEach
  void giveTheIdToAnotherPayment() {
    Binding at =
        Binding.of(world.merchant.routes().get(0).account(), PaymentMethod.PIX, Duration.ZERO);
    world.disk.owners.put(Ownership.ofCharge(OTHER, at, "taken"), OTHER);
    world.disk.owners.put(Ownership.ofRefund(OTHER, at, "taken"), OTHER);
  }

  @Test
  void aReplyThatNamesAnotherPaymentsChargeApprovesNothing() {
    world.first.script.add(ANOTHERS);

    assertThat(create().status()).isEqualTo(Answer.Status.UNDEFINED);
    assertThat(world.view().acquirerId()).isNull();
    assertThat(concerns()).containsExactlyInAnyOrder("unknown", "id-conflict");
  }

  @Test
  void aLookUpThatNamesAnotherPaymentsChargeApprovesNothing() {
    world.first.script.addAll(List.of(SILENCE, ANOTHERS));
    create();
    pass(3);

    assertThat(world.view().status()).isEqualTo("unknown");
    assertThat(world.alerts).containsExactly(Alert.ID_CONFLICT);
  }

  @Test
  void refusalsMayAllHaveTheSameId() {
    world.first.script.add(new Outcome.Declined("51", "No funds", Receipt.of("taken"), false));

    assertThat(create().code()).isEqualTo("51");
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void anOperatorCannotGiveAPaymentAnothersId() {
    world.first.script.addAll(Collections.nCopies(5, SILENCE));
    create();

    assertThatThrownBy(() -> resolve(Finding.APPROVED, "taken")).hasMessageContaining("P0");
    assertThat(world.view().status()).isEqualTo("unknown");
    assertThat(world.alerts).containsExactly(Alert.ID_CONFLICT);
  }

  @Test
  void aRefundCannotHaveTheIdOfAnotherPaymentsRefund() {
    settled();
    world.first.script.add(ANOTHERS);

    assertThat(word(refund("a", "30"))).isEqualTo("awaiting-acquirer");
    assertThat(ledger()).isEqualTo("0/100/0");
    assertThat(world.alerts).containsExactly(Alert.ID_CONFLICT);
  }

  @Test
  void aRefundCannotHaveTheIdOfAnEarlierOne() {
    settled();
    String id = ((OperationAnswer.Done) refund("a", "30")).id();
    world.first.script.add(new Outcome.Approved(Receipt.of(id)));

    assertThat(word(refund("b", "30"))).isEqualTo("awaiting-acquirer");
    assertThatThrownBy(() -> resolve(Finding.APPROVED, id)).hasMessageContaining("another refund");
    assertThat(ledger()).isEqualTo("0/100/30");
    assertThat(world.alerts).containsExactly(Alert.ID_CONFLICT);
  }

  @Test
  void refundsMayRepeatThePaymentsOwnId() {
    settled();
    world.first.script.addAll(
        Collections.nCopies(2, new Outcome.Approved(Receipt.of(charge().id))));

    assertThat(List.of(word(refund("a", "30")), word(refund("b", "30")))).containsOnly("30");
    assertThat(ledger()).isEqualTo("0/100/60");
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void aPaymentClaimsItsChargeAndItsRefunds() {
    settled();
    String refund = ((OperationAnswer.Done) refund("a", "30")).id();
    Binding at = world.payment().binding();

    assertThat(Ownership.claims(ModelWorld.KEY, world.payment()))
        .containsExactly(
            Ownership.ofCharge(OTHER, at, charge().id), Ownership.ofRefund(OTHER, at, refund));
  }

  @Test
  void merchantsShareTheIdsOfAnAccountOnlyIfItHasAName() {
    PaymentKey elsewhere = new PaymentKey("another store", "P1");
    Binding named =
        new Binding("first", "1", Duration.ZERO, true, true, true, true, true, true, null);
    Binding unnamed =
        new Binding("first", "", Duration.ZERO, true, true, true, true, true, true, null);

    assertThat(Ownership.ofCharge(OTHER, named, "7"))
        .isEqualTo(Ownership.ofCharge(elsewhere, named, "7"));
    assertThat(Ownership.ofCharge(OTHER, unnamed, "7"))
        .isNotEqualTo(Ownership.ofCharge(elsewhere, unnamed, "7"));
  }
}
