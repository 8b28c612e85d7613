package io.cardlane.payment.state;

import io.cardlane.model.PaymentMethod;
import java.time.Duration;

/** The protocol's three delays, in seconds. */
public record Delays(int toCancel, int toAutoSettle, int toAutoSettleAfterAntifraud) {
  private static final int FOUR_DAYS = 345_600;

  /** An invoice's bank needs this long after the due date to report a payment. */
  public static final Duration INVOICE_CLEARING = Duration.ofDays(4);

  public static Delays defaultsFor(PaymentMethod method) {
    int toCancel =
        switch (method.kind()) {
          case PIX -> 1800;
          case INVOICE -> (int) INVOICE_CLEARING.plusDays(3).toSeconds();
          default -> 3600;
        };
    return new Delays(toCancel, FOUR_DAYS, FOUR_DAYS);
  }
}
