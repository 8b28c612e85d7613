package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireResponse;
import org.jspecify.annotations.Nullable;

/**
 * One payment, as the Gateway presents it.
 *
 * @param request the Create Payment body; change it before sending to make a variant
 */
public record Purchase(ObjectNode request) {
  public String paymentId() {
    return request.path("paymentId").asText();
  }

  public String transactionId() {
    return request.path("transactionId").asText();
  }

  /** A copy with one top-level field set to a text, number, boolean, node or null. */
  public Purchase with(String field, @Nullable Object value) {
    return new Purchase(request.deepCopy().set(field, WireResponse.node(value)));
  }

  public Purchase without(String field) {
    return new Purchase(request.deepCopy().without(field));
  }

  @Override
  public String toString() {
    return "payment " + paymentId();
  }
}
