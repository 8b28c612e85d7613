package io.cardlane.acquirer.cybersource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import java.util.Base64;

/** The JsonLogic with which Secure Proxy signs a body that only it sees whole. */
final class ProxyLogic {
  private ProxyLogic() {}

  /** A name may not be reusable when the Gateway repeats a payment that was not sent. */
  static String tokenName(String purpose, Caller caller) {
    return purpose + Long.toString(caller.now().toEpochMilli(), Character.MAX_RADIX);
  }

  /** In Base64. */
  static JsonNode digest(Body body) {
    return apply("sha256", filled(body.text()), "base64");
  }

  /** In Base64. */
  static JsonNode hmac(byte[] key, String text) {
    return apply(
        "hmac-sha256", Base64.getEncoder().encodeToString(key), filled(text), "base64", "base64");
  }

  /** The text with each placeholder replaced by its value. */
  static JsonNode filled(String text) {
    return apply("replaceTokens", text);
  }

  /** Each argument is an expression, a text or an integer. */
  static JsonNode apply(String operator, Object... arguments) {
    ObjectNode expression = Body.object();
    ArrayNode list = expression.putArray(operator);
    for (Object argument : arguments) {
      if (argument instanceof JsonNode nested) {
        list.add(nested);
      } else if (argument instanceof Integer number) {
        list.add(number);
      } else {
        list.add((String) argument);
      }
    }
    return expression;
  }
}
