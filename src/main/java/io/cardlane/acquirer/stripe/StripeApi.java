package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Text;
import java.util.Map;

/** Stripe's addresses, and the headers that every call carries. */
record StripeApi(String base) {
  private static final String VERSION = "2023-08-16";

  String intents() {
    return base + "/v1/payment_intents";
  }

  String intent(String id) {
    return intents() + "/" + Text.escape(id);
  }

  String refunds() {
    return base + "/v1/refunds";
  }

  static DirectCall get(Caller caller, String url) {
    return new DirectCall("GET", url, headers(caller), null, false);
  }

  static DirectCall post(Caller caller, String url, String idempotencyKey, ObjectNode fields) {
    return new DirectCall("POST", url, headers(caller), Body.form(fields), true)
        .header("Idempotency-Key", idempotencyKey);
  }

  /** Naming the account makes Stripe refuse a key that belongs to another one. */
  static Map<String, String> headers(Caller caller) {
    Credentials credentials = caller.credentials();
    return Map.of(
        "Authorization",
        "Bearer " + credentials.get("secretKey"),
        "Stripe-Account",
        credentials.get("accountId"),
        "Stripe-Version",
        VERSION);
  }
}
