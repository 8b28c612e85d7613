package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Recognises a variable whose {@code $} was forgotten, so that its name would be sent. */
final class BareNames {
  private static final Pattern NAME =
      Pattern.compile("(?<=^|[{ /=])([a-z]\\w*)(?:\\.(\\w+))?[\\w.]*(?=$|[} /&?])");

  /** Fields whose value may well be a word such as "reference" or "amount". */
  private static final Pattern TAKES_A_WORD =
      Pattern.compile(
          "(?i).*(type|kind|mode|by|sort|field|fields|filter|expand|plan|name)(\\[\\d+])?");

  private static final Set<String> NO_ORDINARY_WORDS =
      Set.of(
          "reference",
          "amount",
          "installments",
          "orderId",
          "paymentId",
          "transactionId",
          "returnUrl",
          "webhookUrl",
          "deviceFingerprint");

  private BareNames() {}

  static Optional<String> in(String key, String text, JsonNode shape) {
    String literal = Phrase.literalOf(text);
    return NAME.matcher(literal)
        .results()
        .filter(
            name -> name.group(2) == null ? isBare(name, key, literal, shape) : isPath(name, shape))
        .map(MatchResult::group)
        .findFirst();
  }

  private static boolean isBare(MatchResult name, String key, String text, JsonNode shape) {
    String before = text.substring(0, name.start());
    boolean alone =
        before.endsWith("{")
            || (name.group().equals(text) && !TAKES_A_WORD.matcher(key).matches())
            || (before.endsWith("=")
                && !TAKES_A_WORD.matcher(before.substring(0, before.length() - 1)).matches());
    return alone && NO_ORDINARY_WORDS.contains(name.group()) && shape.has(name.group());
  }

  private static boolean isPath(MatchResult name, JsonNode shape) {
    JsonNode variable = shape.path(name.group(1));
    return variable.isObject()
        && (variable.isEmpty()
            || variable.has(name.group(2))
            || (name.group(1).equals("card") && CardSlot.named(name.group(2)).isPresent()));
  }
}
