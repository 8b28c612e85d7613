package io.cardlane.payment.state;

import io.cardlane.model.Alert;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An alert on a payment.
 *
 * @param code as text, so that a code from a newer node can be kept
 * @param condition names what keeps it open, and so closes it by ending; null if it tells of an
 *     event, and stays until it is handled
 */
public record PaymentAlert(
    String code, String message, Instant since, @Nullable String condition, boolean handled) {
  /** The first release did not store the condition: it is the next one found with this code. */
  public static final String UNNAMED_CONDITION = "";

  public boolean is(Alert alert) {
    return code.equals(alert.code());
  }

  public PaymentAlert asHandled() {
    return new PaymentAlert(code, message, since, condition, true);
  }
}
