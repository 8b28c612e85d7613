package io.cardlane.payment.state;

import java.util.Locale;

/** How VTEX passes on an order's settlements and cancellations. No request says which it uses. */
public enum GatewayMode {
  /** One settlement or one cancellation, for the whole amount. */
  TOTAL,
  /** One settlement at the end, for what the merchant kept. The rest is never cancelled. */
  HOLD,
  /** Every part, as the merchant settles or cancels it. */
  PARTIAL;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
