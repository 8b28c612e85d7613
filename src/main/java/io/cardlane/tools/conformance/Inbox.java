package io.cardlane.tools.conformance;

import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.Purchase;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Sorts the callbacks that reach the Gateway by payment. */
final class Inbox {
  private final Map<String, Callbacks> byPayment = new ConcurrentHashMap<>();

  Inbox(GatewaySimulator gateway) {
    gateway.watch(
        (paymentId, request) ->
            Optional.ofNullable(byPayment.get(paymentId))
                .ifPresent(callbacks -> callbacks.add(request)));
  }

  Callbacks open(Purchase purchase) {
    Callbacks callbacks = new Callbacks(purchase.request().path("callbackUrl").asText());
    byPayment.put(purchase.paymentId(), callbacks);
    return callbacks;
  }
}
