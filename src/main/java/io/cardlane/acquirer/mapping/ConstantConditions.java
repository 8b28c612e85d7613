package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Lists;
import com.schibsted.spt.data.jslt.JsltException;
import com.schibsted.spt.data.jslt.Parser;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds a condition whose value no reply can change, by trying it with every value that could
 * matter in each field that it names. It judges only comparisons, {@code not} and {@code contains}.
 */
final class ConstantConditions {
  private static final int MAX_TRIES = 10_000;
  private static final String STEPS = "(?:\\.[A-Za-z_][\\w-]*+|\\[-?\\d++])";
  private static final Pattern PART =
      Pattern.compile(
          "\"(?<text>[^\"\\\\]*+)\"|(?<field>\\$\\w++"
              + STEPS
              + "*+|(?<![\\w)\\]])(?=\\.)"
              + STEPS
              + "++)|(?<![\\w.])(?<number>\\d{1,9})(?![\\w.])");
  private static final Pattern UNDERSTOOD =
      Pattern.compile("(?:[\\s()\\[\\],=!<>]|(?:and|or|not|contains|true|false|null)\\b)*+");
  private static final List<JsonNode> ANY =
      List.of(
          NullNode.getInstance(),
          BooleanNode.TRUE,
          BooleanNode.FALSE,
          IntNode.valueOf(0),
          IntNode.valueOf(1),
          IntNode.valueOf(2),
          TextNode.valueOf("?"),
          TextNode.valueOf("??"));

  private ConstantConditions() {}

  /** Empty if it can be both true and false, or if that cannot be told. */
  static Optional<Boolean> valueOf(String source) {
    if (!UNDERSTOOD.matcher(PART.matcher(source).replaceAll(" ")).matches()) {
      return Optional.empty();
    }
    List<String> fields = new ArrayList<>();
    Set<JsonNode> literals = new LinkedHashSet<>();
    StringBuilder rewritten = new StringBuilder();
    Matcher part = PART.matcher(source);
    while (part.find()) {
      String field = part.group("field");
      if (field != null) {
        if (!fields.contains(field)) {
          fields.add(field);
        }
        part.appendReplacement(rewritten, "\\$v" + fields.indexOf(field));
      } else if (part.group("text") != null) {
        literals.add(TextNode.valueOf(part.group("text")));
      } else {
        int number = Integer.parseInt(part.group("number"));
        IntStream.of(number, number - 1, number + 1)
            .forEach(near -> literals.add(IntNode.valueOf(near)));
      }
    }
    List<List<JsonNode>> choices = fields.stream().map(field -> valuesOf(field, literals)).toList();
    boolean few =
        choices.stream().mapToDouble(List::size).reduce(1, (one, other) -> one * other)
            <= MAX_TRIES;
    return few ? tryAll(part.appendTail(rewritten).toString(), choices) : Optional.empty();
  }

  private static Optional<Boolean> tryAll(String source, List<List<JsonNode>> choices) {
    com.schibsted.spt.data.jslt.Expression condition;
    try {
      condition = Parser.compileString(source);
    } catch (JsltException notOfTheFormsKnown) {
      return Optional.empty();
    }
    List<Boolean> seen =
        Lists.cartesianProduct(choices).stream()
            .map(values -> holds(condition, values))
            .filter(Optional::isPresent)
            .map(Optional::get)
            .distinct()
            .limit(2)
            .toList();
    return seen.size() == 1 ? Optional.of(seen.get(0)) : Optional.empty();
  }

  private static Optional<Boolean> holds(
      com.schibsted.spt.data.jslt.Expression condition, List<JsonNode> values) {
    Map<String, JsonNode> variables = new HashMap<>();
    values.forEach(value -> variables.put("v" + variables.size(), value));
    try {
      return Optional.of(Expression.isTrue(condition.apply(variables, NullNode.getInstance())));
    } catch (JsltException ofAnotherType) {
      return Optional.empty();
    }
  }

  private static List<JsonNode> valuesOf(String field, Set<JsonNode> literals) {
    return switch (field) {
      case "$status" ->
          Stream.concat(literals.stream(), Stream.of(IntNode.valueOf(200), IntNode.valueOf(500)))
              .filter(value -> value.isInt() && value.intValue() >= 200 && value.intValue() < 600)
              .toList();
      case "$method.kind" -> names(PaymentMethod.Kind.values());
      case "$operation.kind" -> names(OperationKind.values());
      default ->
          Stream.of(
                  literals,
                  ANY,
                  List.<JsonNode>of(JsonNodeFactory.instance.arrayNode().addAll(literals)))
              .flatMap(Collection::stream)
              .toList();
    };
  }

  private static List<JsonNode> names(Enum<?>[] kinds) {
    return Stream.of(kinds)
        .<JsonNode>map(kind -> TextNode.valueOf(kind.name().toLowerCase(Locale.ROOT)))
        .toList();
  }
}
