package io.cardlane.console;

import io.cardlane.ledger.PaymentKey;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.web.reactive.function.server.ServerRequest;

/**
 * An admitted request.
 *
 * @param fields its query and form values
 * @param session null for a script, which gets JSON
 */
record ConsoleRequest(
    ServerRequest http,
    Map<String, String> fields,
    String operator,
    AdminAuthenticator.@Nullable Session session) {
  String field(String name) {
    return fields.getOrDefault(name, "");
  }

  boolean wantsJson() {
    return session == null;
  }

  PaymentKey payment() {
    return new PaymentKey(field("merchant"), field("id"));
  }
}
