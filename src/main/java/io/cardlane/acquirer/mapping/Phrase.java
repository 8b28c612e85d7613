package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Text with values in it, such as {@code Bearer {$credentials.key}}, or one expression as text. */
final class Phrase {
  private static final String EXPRESSION_STARTS = "$.(";
  private static final Pattern VARIABLE = Pattern.compile("\\$([\\w-]+)");

  /**
   * Names that the first release took for plain text, so a file that has one so must still load.
   */
  private static final Pattern ADDED_NAME =
      Pattern.compile(
          "paymentId|transactionId|orderReference|merchantName|interaction|deviceFingerprint|shippingAddress|cart|interest|metadata|body(?:Md5|Sha1|Sha384|Sha512)(?:Hex|Base64)");

  private sealed interface Part {}

  private record Literal(String text) implements Part {}

  private record Mark(String name) implements Part {}

  private record Value(Expression expression) implements Part {}

  private final List<Part> parts = new ArrayList<>();
  private final String place;

  private Phrase(YamlNode node) {
    place = Expression.place(node);
  }

  static Phrase of(YamlNode node, Scope scope) {
    String text = node.required().raw().orElse("");
    if (!isExpression(text)) {
      return of(text, node, scope);
    }
    Phrase phrase = new Phrase(node);
    phrase.addValue(text, node, scope);
    return phrase;
  }

  static Phrase of(String text, YamlNode node, Scope scope) {
    Phrase phrase = new Phrase(node);
    if (text.contains("${")) {
      node.reject(
          "holds ${...}, which only the settings expand; declare the value under credentials and write $credentials.NAME");
      return phrase;
    }
    int done = 0;
    for (int open = text.indexOf('{');
        open >= 0;
        open = text.indexOf('{', Math.max(done, open + 1))) {
      if (isExpression(text.substring(open + 1).stripLeading())) {
        int close = closing(text, open);
        if (close < 0) {
          node.reject("opens a value with { and never closes it");
          return phrase;
        }
        phrase.addLiteral(text.substring(done, open), node, scope);
        phrase.addValue(text.substring(open + 1, close), node, scope);
        done = close + 1;
      }
    }
    phrase.addLiteral(text.substring(done), node, scope);
    return phrase;
  }

  static boolean isExpression(String text) {
    return !text.isEmpty()
        && EXPRESSION_STARTS.indexOf(text.charAt(0)) >= 0
        && !text.startsWith("${");
  }

  /** The text with a star for each value in it; empty for an expression. */
  static String literalOf(String text) {
    return isExpression(text) ? "" : text.replaceAll("\\{\\s*[$.(][^}]*}", "*");
  }

  /** The warning for a variable that stands in this text with no braces. */
  static Optional<String> unbraced(String text) {
    return namesIn(literalOf(text))
        .filter(ADDED_NAME.asMatchPredicate())
        .findFirst()
        .map(Phrase::asPlainText);
  }

  String place() {
    return place;
  }

  boolean isLiteral() {
    return parts.stream().allMatch(Literal.class::isInstance);
  }

  List<String> marks() {
    return parts.stream().filter(Mark.class::isInstance).map(part -> ((Mark) part).name()).toList();
  }

  /** The literal text, with this in the place of each value. */
  String outline(String filler) {
    return parts.stream()
        .map(part -> part instanceof Literal literal ? literal.text() : filler)
        .collect(Collectors.joining());
  }

  String render(Input input) {
    return render(input, UnaryOperator.identity(), Map.of());
  }

  /**
   * @param escape applied to each expression's value, which is empty for null
   */
  String render(Input input, UnaryOperator<String> escape, Map<String, String> marks) {
    StringBuilder text = new StringBuilder();
    for (Part part : parts) {
      if (part instanceof Literal literal) {
        text.append(literal.text());
      } else if (part instanceof Mark mark) {
        text.append(marks.get(mark.name()));
      } else if (part instanceof Value value) {
        text.append(escape.apply(textOf(value.expression().apply(input))));
      }
    }
    return text.toString();
  }

  static String textOf(JsonNode value) {
    return value.isContainerNode() ? value.toString() : value.asText("");
  }

  private void addValue(String written, YamlNode node, Scope scope) {
    String source = written.strip();
    boolean mark = source.startsWith("$") && scope.marks().contains(source.substring(1));
    parts.add(
        mark ? new Mark(source.substring(1)) : new Value(Expression.compile(source, node, scope)));
  }

  private void addLiteral(String text, YamlNode node, Scope scope) {
    if (CardToken.appearsIn(text)) {
      node.reject(
          "spells out a card token; write $card.number, $card.holder or $card.securityCode in the body of an authorize call");
    }
    namesIn(text)
        .filter(ADDED_NAME.asMatchPredicate().negate())
        .filter(
            name -> name.equals("card") || scope.shape().has(name) || scope.marks().contains(name))
        .findFirst()
        .ifPresent(name -> node.reject(asPlainText(name)));
    parts.add(new Literal(text));
  }

  private static Stream<String> namesIn(String text) {
    return VARIABLE.matcher(text).results().map(found -> found.group(1));
  }

  private static String asPlainText(String name) {
    return "would send $"
        + name
        + " as plain text; inside text write {$"
        + name
        + "}, and put a longer expression in (parentheses)";
  }

  private static int closing(String text, int open) {
    int depth = 0;
    boolean quoted = false;
    boolean escaped = false;
    for (int i = open; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quoted) {
        quoted = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (c == '"') {
        quoted = true;
      } else if (c == '{') {
        depth++;
      } else if (c == '}' && --depth == 0) {
        return i;
      }
    }
    return -1;
  }
}
