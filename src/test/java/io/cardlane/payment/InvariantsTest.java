package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.NextStep;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.Invariant;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.PartialCancel;
import io.cardlane.payment.state.Payment;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a faulty rule would do, tried on a payment of 100 with 60 settled and 10 refunded. */
class InvariantsTest extends Scenario {
  private static final Moment NOW =
      new Moment(Network.START, Duration.ofSeconds(1), Duration.ofSeconds(6));

  @BeforeEach
  void settleAndRefundAPart() {
    use(Style.NO_GUARD, Trait.MULTIPLE_CAPTURES);
    create();
    settle("s", "60");
    refund("r", "10");
  }

  @ParameterizedTest
  @CsvSource({
    "CAPTURE, 40, NO_MORE_LEAVES_A_HOLD_THAN_IT_HAD",
    "REFUND, 50, NO_MORE_IS_REFUNDED_THAN_CAPTURED"
  })
  void noOperationIsSentForMoreThanThereIs(OperationKind kind, String most, Invariant invariant) {
    Money tooMuch = ModelAcquirer.money(brl(most).minorUnits() + 1);

    assertThat(breaches(payment -> send(payment, kind, brl(most)))).isEmpty();
    assertThat(breaches(payment -> send(payment, kind, tooMuch))).isEqualTo(Map.of(invariant, 1L));
  }

  @Test
  void twoOperationsAreNeverOpenAtOnce() {
    assertThat(
            breaches(
                payment ->
                    Stream.of(OperationKind.values())
                        .forEach(kind -> send(payment, kind, brl("1")))))
        .isEqualTo(Map.of(Invariant.ONE_OPEN_OPERATION_AT_MOST, 2L));
  }

  @Test
  void theGatewayIsToldOfNoMoreThanTheAcquirerDid() {
    String refund = world.payment().operations().get(1).reference();

    assertThat(breaches(payment -> confirm(payment, OperationKind.CAPTURE, "0.05", null)))
        .isEqualTo(Map.of(Invariant.NO_MORE_IS_SETTLED_THAN_CAPTURED, 5L));
    assertThat(breaches(payment -> confirm(payment, OperationKind.REFUND, "0.05", null)))
        .isEqualTo(Map.of(Invariant.NO_REFUND_IS_CONFIRMED_UNMADE, 5L));
    assertThat(breaches(payment -> confirm(payment, OperationKind.REFUND, "0.05", refund)))
        .isEqualTo(Map.of(Invariant.NO_REFUND_IS_CONFIRMED_UNMADE, 5L));
    assertThat(
            breaches(payment -> payment.authorization().takeBack((Outcome.Declined) DECLINE, NOW)))
        .isEqualTo(Map.of(Invariant.NO_APPROVAL_WITHOUT_THE_ACQUIRERS, 1L));
  }

  @Test
  void settledMoneyIsNotCancelledToo() {
    PartialCancel cancel =
        new PartialCancel("c", new BigDecimal("40.05"), Network.START, new Delivery());

    assertThat(breaches(payment -> payment.gateway().put(cancel, null)))
        .isEqualTo(Map.of(Invariant.NO_MORE_IS_SETTLED_AND_CANCELLED_THAN_AUTHORIZED, 5L));
  }

  @Test
  void aRuleThatWouldBreakOneSavesNothingAndRaisesAnAlert() {
    assertThatThrownBy(
            () ->
                apply(payment -> {}, payment -> confirm(payment, OperationKind.CAPTURE, "1", null)))
        .hasMessageContaining("no more is settled than captured");

    assertThat(world.view().settled()).isEqualTo(brl("60"));
    assertThat(concern(Alert.RULE_FAILED)).contains("no more is settled than captured");
  }

  @Test
  void whatTheAcquirerDidIsSavedHoweverWrongButNoRuleMakesItWorse() {
    Consumer<Payment> overRefund =
        payment ->
            payment.acquirer().add(new AcquirerSide.Entry(Kind.REFUNDED, brl("70"), null, null));
    apply(overRefund, payment -> {});
    assertThat(ledger()).isEqualTo("40/60/80");

    assertThatThrownBy(
            () -> apply(overRefund, payment -> send(payment, OperationKind.REFUND, brl("1"))))
        .hasMessageContaining("no more is refunded than captured");
    assertThat(ledger()).isEqualTo("40/60/150");
    assertThat(world.payment().isBusy()).isFalse();
  }

  @Test
  void aCallTakesOnlyTheTransitionsThatTheManualShows() throws IOException {
    List<String> manual = Files.readAllLines(Path.of("docs/payments.md"));
    for (CallState from : CallState.values()) {
      String row =
          manual.stream()
              .filter(line -> line.startsWith("| `" + from.label() + "` |"))
              .findFirst()
              .orElseThrow();
      assertThat(row.split("\\|")[3].strip().split(", "))
          .containsExactlyElementsOf(
              Stream.of(CallState.values()).filter(from::mayBecome).map(CallState::label).toList());
    }
    assertThatThrownBy(() -> world.payment().authorization().send(NOW))
        .hasMessageContaining("from APPROVED to SENDING");
  }

  private Map<Invariant, Long> breaches(Consumer<Payment> fault) {
    Payment payment = world.payment();
    fault.accept(payment);
    return Invariant.breaches(payment);
  }

  private void apply(Consumer<Payment> fact, Consumer<Payment> decision) {
    PaymentUpdates updates =
        new PaymentUpdates(
            new ModelLedger(world.disk, world.network, world.nodes[0]),
            (alert, message) -> {},
            world.network.clock,
            NOW.interval(),
            NOW.lease(),
            (key, call) -> Optional.empty());
    result(
        updates.apply(
            ModelWorld.KEY,
            new PaymentUpdates.Update<Void>(
                change -> fact.accept(change.payment()),
                change -> {
                  decision.accept(change.payment());
                  return NextStep.none();
                })));
  }

  private static void send(Payment payment, OperationKind kind, Money amount) {
    OperationRecord operation =
        new OperationRecord("X" + kind, kind, amount, new OperationRecord.Origin("x", 1, 0));
    operation.attempt().send(NOW);
    payment.add(operation);
  }

  private static void confirm(Payment payment, OperationKind kind, String value, String operation) {
    payment
        .gateway()
        .add(new Confirmation("x", kind, brl(value), brl(value), "x", operation, new Delivery()));
  }
}
