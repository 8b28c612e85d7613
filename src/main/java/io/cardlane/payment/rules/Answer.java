package io.cardlane.payment.rules;

import io.cardlane.model.ShopperAction;
import io.cardlane.payment.state.Delays;
import org.jspecify.annotations.Nullable;

/**
 * A payment's state as the Gateway is told it, in answer to a Create or in a callback.
 *
 * @param reference ours, as the acquirer knows it
 * @param tid the acquirer's id once known, and our reference until then
 * @param authorizationId null unless approved
 * @param action null unless the payment waits for the shopper
 */
public record Answer(
    String merchant,
    String paymentId,
    Status status,
    String reference,
    String tid,
    @Nullable String authorizationId,
    @Nullable String nsu,
    @Nullable String acquirer,
    @Nullable String code,
    @Nullable String message,
    Delays delays,
    @Nullable ShopperAction action) {
  public enum Status {
    APPROVED,
    DENIED,
    UNDEFINED
  }
}
