package io.cardlane.tools.demo.trial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Credentials;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Hides the card, its tokens and the account's secrets in what a transcript shows. */
final class Masks {
  private static final String HIDDEN = "***";
  private static final Pattern TOKEN =
      Pattern.compile("#vtex#(?:token#\\w+#(\\w+)|([\\w.-]+)#\\w+)#");
  private static final Pattern SENSITIVE =
      Pattern.compile(
          "(?i)secret|passw|token|signature|cryptogram|api_?key|merchant_?key|cvv|cvc|csc|security_?code");
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\s]+");

  private final List<TestCard> cards;
  private final List<String> secrets;

  Masks(List<TestCard> cards, Account account) {
    this.cards = cards;
    this.secrets =
        account.acquirer().adapter().credentials().stream()
            .filter(field -> field.role() == Credentials.Role.SECRET)
            .flatMap(field -> account.credentials().find(field.name()).stream())
            .filter(secret -> !secret.isEmpty())
            .flatMap(secret -> Stream.of(secret, URLEncoder.encode(secret, UTF_8)))
            .toList();
  }

  String body(String body) {
    JsonNode json = WireResponse.parse(body);
    if (json.isContainerNode()) {
      return node("", json).toString();
    }
    return body.contains("=") && !body.strip().contains(" ") ? form(body) : unstructured(body);
  }

  String header(String name, String value) {
    return name.matches("(?i).*(auth|cookie|session|key).*") ? HIDDEN : value(name, value);
  }

  String url(String url) {
    String[] parts = url.split("\\?", 2);
    return text(parts[0]) + (parts.length == 2 ? "?" + form(parts[1]) : "");
  }

  String text(String text) {
    String masked = text;
    for (String secret : secrets) {
      masked = masked.replace(secret, HIDDEN);
    }
    for (TestCard card : cards) {
      masked =
          masked.replaceAll(
              String.join("[ .-]?", card.number().split("", card.number().length())),
              TestCard.mask(card.number()));
    }
    masked =
        TOKEN
            .matcher(masked)
            .replaceAll(
                token -> "[" + requireNonNullElse(token.group(1), token.group(2)) + " token]");
    return UNPRINTABLE.matcher(masked).replaceAll(" ");
  }

  /** With no field names to go by, the security code is hidden wherever it stands alone. */
  private String unstructured(String body) {
    String masked = text(body);
    for (TestCard card : cards) {
      masked = masked.replaceAll("(?<![\\w*])" + card.csc() + "(?![\\w*])", HIDDEN);
    }
    return masked;
  }

  private JsonNode node(String name, JsonNode node) {
    if (node instanceof ObjectNode object) {
      ObjectNode copy = object.objectNode();
      object
          .properties()
          .forEach(field -> copy.set(text(field.getKey()), node(field.getKey(), field.getValue())));
      return copy;
    }
    if (node instanceof ArrayNode array) {
      ArrayNode copy = array.arrayNode();
      array.forEach(item -> copy.add(node(name, item)));
      return copy;
    }
    String masked = value(name, node.asText());
    return node.isNull() || masked.equals(node.asText()) ? node : TextNode.valueOf(masked);
  }

  private String form(String form) {
    StringJoiner fields = new StringJoiner("&");
    for (String pair : form.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      fields.add(
          text(decoded(parts[0]))
              + (parts.length == 2 ? "=" + value(parts[0], decoded(parts[1])) : ""));
    }
    return fields.toString();
  }

  private String value(String name, String value) {
    boolean sensitive =
        SENSITIVE.matcher(name).find() || cards.stream().anyMatch(card -> value.equals(card.csc()));
    if (sensitive && !TOKEN.matcher(value).matches()) {
      return HIDDEN;
    }
    // An echoed request, and a payment app's payload, are JSON inside a string.
    return WireResponse.parse(value).isObject() ? body(value) : text(value);
  }

  private static String decoded(String text) {
    try {
      return URLDecoder.decode(text, UTF_8);
    } catch (IllegalArgumentException notEncoded) {
      return text;
    }
  }
}
