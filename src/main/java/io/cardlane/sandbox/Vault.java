package io.cardlane.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.TextNode;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One payment's card data and custom tokens, behind their placeholders. */
final class Vault {
  private static final Pattern PLACEHOLDER =
      Pattern.compile("#vtex#(?:token#\\w+#\\w+#|[\\w.-]+#\\w+#)?");
  private static final Pattern NAME = Pattern.compile("[\\w.-]{1,64}");
  private static final Set<String> RESERVED = Set.of("number", "holder", "csc", "token");
  private static final int MAX_TOKENS = 100;

  /** Something that Secure Proxy answers with 400. The message holds no card data. */
  static final class Refusal extends RuntimeException {
    Refusal(String message) {
      super(message);
    }
  }

  private final String hash = RandomIds.hex(7);
  private final String key = "sandbox-proxy-" + RandomIds.hex(32);
  private final Map<String, String> values = new LinkedHashMap<>();

  Vault(TestCard card) {
    values.put("number", card.number());
    values.put("holder", card.holder());
    values.put("csc", card.csc());
  }

  /** The secret in this payment's two URLs. */
  String key() {
    return key;
  }

  /** The shape in a Create request. */
  String cardToken(String name) {
    return "#vtex#token#" + hash + "#" + name + "#";
  }

  /** The shape that the tokens endpoint gives. */
  String placeholder(String name) {
    return "#vtex#" + name + "#" + hash + "#";
  }

  synchronized List<String> names() {
    return List.copyOf(values.keySet());
  }

  synchronized void define(String name, String value) {
    if (!NAME.matcher(name).matches() || RESERVED.contains(name)) {
      throw new Refusal(
          "A token's name is 1 to 64 letters, digits, _, . or -, and none of number, holder, csc and token.");
    }
    if (values.size() >= MAX_TOKENS && !values.containsKey(name)) {
      throw new Refusal("A payment has at most " + MAX_TOKENS + " tokens.");
    }
    values.put(name, value);
  }

  String fillText(String text) {
    return fill(text, UnaryOperator.identity());
  }

  String fillJson(String json) {
    return fill(
        json,
        value -> {
          String quoted = TextNode.valueOf(value).toString();
          return quoted.substring(1, quoted.length() - 1);
        });
  }

  /** Fields with no placeholder keep their bytes, which a signature may cover. */
  String fillForm(String form) {
    StringJoiner filled = new StringJoiner("&");
    for (String pair : form.split("&", -1)) {
      int start = pair.indexOf('=') + 1;
      String value = URLDecoder.decode(pair.substring(start), UTF_8);
      String swapped = fillText(value);
      filled.add(
          swapped.equals(value)
              ? pair
              : pair.substring(0, start) + URLEncoder.encode(swapped, UTF_8));
    }
    return filled.toString();
  }

  String fillHeader(String header) {
    String filled = fillText(header);
    if (filled.chars().anyMatch(Character::isISOControl)) {
      throw new Refusal("A token's value cannot stand in a header.");
    }
    return filled;
  }

  /** One pass, so that a value which looks like a placeholder stays as it is. */
  private synchronized String fill(String text, UnaryOperator<String> escape) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(escape.apply(valueOf(found.group()))));
  }

  private String valueOf(String placeholder) {
    for (Map.Entry<String, String> token : values.entrySet()) {
      if (placeholder.equals(cardToken(token.getKey()))
          || placeholder.equals(placeholder(token.getKey()))) {
        return token.getValue();
      }
    }
    throw new Refusal("The call holds a token that is not this payment's.");
  }
}
