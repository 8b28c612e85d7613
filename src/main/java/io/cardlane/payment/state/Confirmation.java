package io.cardlane.payment.state;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import org.jspecify.annotations.Nullable;

/**
 * A settlement or a refund that the Gateway was, or may have been, told of.
 *
 * @param asked more than {@code amount} where the acquirer did less
 * @param id what the answer names it by
 * @param operation the reference of the call behind it; null if it needed none
 */
public record Confirmation(
    String requestId,
    OperationKind kind,
    Money asked,
    Money amount,
    String id,
    @Nullable String operation,
    Delivery delivery) {
  public Confirmation under(String otherRequestId) {
    return new Confirmation(otherRequestId, kind, asked, amount, id, operation, delivery);
  }
}
