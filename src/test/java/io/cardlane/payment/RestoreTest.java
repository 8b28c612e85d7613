package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.Alert;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.state.GatewayMode;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The Gateway repeats requests that a restore has made the ledger forget. */
class RestoreTest extends Scenario {
  private ModelLedger.Disk backup = new ModelLedger.Disk();

  @BeforeEach
  void useAnAcquirerThatRepeatsAnything() {
    use(Style.NO_GUARD);
  }

  @Test
  void aRepeatedCreateFindsItsHoldOnAnyRoute() {
    world.first.script.add(REFUSED);
    Answer before = create();
    restore();

    assertThat(create()).isEqualTo(before);
    assertThat(books()).isEqualTo("100/0/0");
    assertThat(world.view().acquirer()).isEqualTo("second");
  }

  @Test
  void aCreateIsNotSentWhileARouteCannotSayWhetherItHasIt() {
    restore();
    world.second.script.add(SILENCE);

    assertThat(create().status()).isEqualTo(Answer.Status.UNDEFINED);
    assertThat(world.books()).isEmpty();
    assertThat(create().status()).isEqualTo(Answer.Status.APPROVED);
  }

  @Test
  void aDayLaterANewPaymentIsSentAtOnce() {
    restore();
    pass(DAY);
    create();

    assertThat(world.first.calls).containsExactly("authorize");
  }

  @Test
  void onAnEmptyLedgerThatIsNotMarkedTheAcquirersOwnGuardHolds() {
    use(Style.NO_GUARD, Trait.IDEMPOTENT_AUTHORIZATIONS, Trait.IDEMPOTENT_OPERATIONS);
    settled();
    refund("r", "30");
    world.disk.take(backup);
    settled();

    assertThat(word(refund("r", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true"})
  void aRepeatedRefundIsNotPaidAgain(boolean statesTotals, boolean refundsHaveIds) {
    world.first.statesTotals = statesTotals;
    world.first.namesRefunds = refundsHaveIds;
    settled();
    backup = world.disk.backUp();
    refund("r", "30");
    restore();

    assertThat(word(refund("r", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
    assertThat(concern(Alert.REFUND_AMBIGUOUS)).contains("30.00 BRL is still owed");
  }

  @Test
  void refundsThatShowOnlyAsASumAreEachRecognised() {
    world.first.namesRefunds = false;
    settled();
    backup = world.disk.backUp();
    refund("a", "30");
    refund("b", "20");
    restore();

    assertThat(List.of(word(refund("a", "30")), word(refund("b", "20"))))
        .containsExactly("30", "20");
    assertThat(books()).isEqualTo("0/100/50");
  }

  @Test
  void aNewRefundIsPaid() {
    settled();
    backup = world.disk.backUp();
    restore();

    assertThat(word(refund("r", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30");
    assertThat(concerns()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"TOTAL, 100", "PARTIAL, 30"})
  void aRefundShowsThatTheLostSettlementWasMade(GatewayMode mode, String settled) {
    world.use(mode);
    create();
    backup = world.disk.backUp();
    settle("s", "100");
    restore();

    assertThat(word(refund("r", "30"))).isEqualTo("30");
    assertThat(books()).isEqualTo("0/100/30").isEqualTo(ledger());
    assertThat(world.view().settled()).isEqualTo(brl(settled));
    assertThat(timeline()).contains("books settled");
    assertThat(world.view().operations()).first().matches(PaymentView.OperationView::reported);
  }

  @Test
  void aRefundOfMoreThanTheLostSettlementIsRefused() {
    create();
    backup = world.disk.backUp();
    settle("s", "60");
    restore();

    assertThat(word(refund("r", "60.01"))).isEqualTo("amount-too-large");
    assertThat(word(refund("r", "60"))).isEqualTo("60");
  }

  @Test
  void aRepeatedCancelOfAPaidPartReturnsItOnce() {
    use(Style.PUSH);
    paidPix();
    backup = world.disk.backUp();
    cancel("2000");
    restore();

    assertThat(word(cancel("2000"))).isEqualTo("part");
    assertThat(books()).isEqualTo("0/100/20").isEqualTo(ledger());
  }

  @Test
  void aSettlementOrARefundOfAPaymentThatIsGoneRaisesAnAlert() {
    assertThat(word(settle("s", "100"))).isEqualTo("unknown-payment");
    assertThat(word(refund("r", "100"))).isEqualTo("501");

    assertThat(world.alerts).containsExactly(Alert.UNKNOWN_HOLD, Alert.UNKNOWN_HOLD);
    assertThat(world.disk.rows).isEmpty();
  }

  private void restore() {
    pass(5);
    world.disk.take(backup);
    world.disk.restoredAt = world.network.clock.instant();
    world.use(world.merchant.mode());
  }
}
