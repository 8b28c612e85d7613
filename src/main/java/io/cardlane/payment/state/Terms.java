package io.cardlane.payment.state;

import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** What the first Create asked for. */
public record Terms(
    @Nullable String orderId,
    @Nullable String transactionId,
    PaymentMethod method,
    Money amount,
    boolean verificationOnly,
    GatewayMode mode,
    Delays delays,
    @Nullable Secret callbackUrl,
    @Nullable Secret returnUrl) {
  public Money money(long minorUnits) {
    return new Money(BigDecimal.valueOf(minorUnits, amount.amount().scale()), amount.currency());
  }

  /** Whether the method takes the money with the authorisation, and so leaves no hold. */
  public boolean paysAtOnce() {
    return switch (method.kind()) {
      case PIX, INVOICE, DEBIT -> true;
      default -> false;
    };
  }
}
