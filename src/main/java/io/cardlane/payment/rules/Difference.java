package io.cardlane.payment.rules;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A payment that is not balanced, or a charge that the ledger lacks. Amounts are in major units.
 *
 * @param paymentId null for a charge that the ledger lacks
 * @param kind the code of its oldest open alert, or {@code being-returned}
 * @param ledger what the Gateway was told is settled, less the refunds that it was told of
 * @param acquirer what the acquirer took and has not given back
 * @param returnable what an operator can have returned to the shopper; null if nothing
 */
public record Difference(
    @Nullable String merchant,
    @Nullable String paymentId,
    @Nullable String acquirerId,
    String kind,
    BigDecimal ledger,
    BigDecimal acquirer,
    String currency,
    String message,
    @Nullable BigDecimal returnable) {
  /**
   * Empty if the payment is balanced, or an operator has accepted it as it is.
   *
   * @param unbooked as in {@link CheckResult}
   */
  public static Optional<Difference> of(PaymentKey key, Payment payment, long unbooked) {
    List<PaymentAlert> alerts =
        payment.alerts().stream()
            .filter(alert -> !alert.handled() && !alert.is(Alert.CALLBACK_FAILING))
            .toList();
    Comparison.Undo undo = Comparison.of(payment).undo();
    if (!payment.hasTerms() || (alerts.isEmpty() && undo == null)) {
      return Optional.empty();
    }
    Amounts amounts = new Amounts(payment);
    int scale = payment.terms().amount().amount().scale();
    return Optional.of(
        new Difference(
            key.merchant(),
            key.paymentId(),
            payment.authorization().id(),
            alerts.isEmpty() ? "being-returned" : alerts.get(0).code(),
            BigDecimal.valueOf(amounts.settled() - amounts.refundsConfirmed(), scale),
            BigDecimal.valueOf(amounts.kept() + unbooked, scale),
            payment.terms().amount().currency().getCurrencyCode(),
            alerts.isEmpty() && undo != null
                ? "Cardlane is giving " + undo.amount() + " back to the shopper"
                : alerts.stream().map(PaymentAlert::message).collect(Collectors.joining("; ")),
            ReturnRule.refusal(payment) == null
                ? BigDecimal.valueOf(Comparison.owed(amounts), scale)
                : null));
  }
}
