package io.cardlane.acquirer.mapping;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.schibsted.spt.data.jslt.JsltException;
import com.schibsted.spt.data.jslt.Parser;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation;
import io.cardlane.yaml.YamlNode;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One compiled JSLT expression, kept pure: no imports, recursion, clock or randomness. */
final class Expression {
  private static final int MAX_LENGTH = 4096;
  private static final String STRING = "\"(?:[^\"\\\\]++|\\\\.)*+\"";
  private static final Pattern FIELD = Pattern.compile("\\.(?:([\\w-]+)|\"([^\"]*)\")");
  private static final Pattern WORD =
      Pattern.compile(
          STRING
              + "|//.*"
              + "|\\$(?<variable>[\\w-]+)(?<fields>(?:"
              + FIELD.pattern()
              + ")*+)"
              + "|(?<![\\w.-])(?:let\\s+(?<local>[\\w-]+)|(?<banned>import|def|now|random|uuid)(?![\\w-]))");

  private final String place;
  private final String key;
  private final String source;
  private final com.schibsted.spt.data.jslt.@Nullable Expression compiled;

  private Expression(
      YamlNode node, String source, com.schibsted.spt.data.jslt.@Nullable Expression compiled) {
    this.place = place(node);
    this.key = node.path();
    this.source = source;
    this.compiled = compiled;
  }

  /** A condition, or another value that is always an expression. */
  static Expression of(YamlNode node, Scope scope) {
    return compile(
        node.required().raw().filter(text -> !text.isBlank()).orElse("null"), node, scope);
  }

  /** Mistakes are reported to the node's file, which is then never used. */
  static Expression compile(String source, YamlNode node, Scope scope) {
    try {
      if (source.length() > MAX_LENGTH) {
        node.reject("is longer than the limit of " + MAX_LENGTH + " characters for an expression");
      } else if (isSound(source, node, scope)) {
        return new Expression(
            node,
            source,
            new Parser(new StringReader(source))
                .withFunctions(Functions.ALL)
                .withResourceResolver(
                    name -> {
                      throw new JsltException("imports are not allowed");
                    })
                .compile());
      }
    } catch (RuntimeException invalid) {
      String said =
          invalid instanceof JsltException jslt
              ? jslt.getMessageWithoutLocation()
              : "its values do not fit together";
      node.reject(SyntaxHints.of(source, String.valueOf(said)));
    } catch (StackOverflowError tooDeep) {
      node.reject("is nested too deeply for an expression");
    }
    return new Expression(node, source, null);
  }

  /** The file's name without its folder, which is of no use in a payment's timeline. */
  static String place(YamlNode node) {
    String file = node.file();
    return file.substring(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1)
        + ":"
        + node.line();
  }

  JsonNode apply(Input input) {
    JsonNode value = evaluate(input);
    input.note(() -> evaluation(Evaluation.Kind.VALUE, value.toString()));
    return value;
  }

  String place() {
    return place;
  }

  boolean restsOnCode() {
    return CodeTests.restsOnCode(source);
  }

  boolean holds(Input input) {
    boolean holds = isTrue(evaluate(input));
    input.note(() -> evaluation(Evaluation.Kind.CONDITION, String.valueOf(holds)));
    return holds;
  }

  /** As in JSLT: all but null, false, zero and what is empty. */
  static boolean isTrue(JsonNode value) {
    return switch (value.getNodeType()) {
      case BOOLEAN -> value.booleanValue();
      case NUMBER -> value.doubleValue() != 0;
      case STRING -> !value.textValue().isEmpty();
      default -> !value.isEmpty();
    };
  }

  private JsonNode evaluate(Input input) {
    try {
      return requireNonNull(compiled).apply(input.variables(), input.subject());
    } catch (RuntimeException | StackOverflowError failure) {
      input.note(
          () ->
              evaluation(
                  Evaluation.Kind.ERROR,
                  String.valueOf(
                      failure instanceof JsltException jslt
                          ? jslt.getMessageWithoutLocation()
                          : failure)));
      // JSLT's message quotes the value that it tripped over, which may be a card number.
      throw new EvaluationException(place, "the expression failed");
    }
  }

  private Evaluation evaluation(Evaluation.Kind kind, String value) {
    return new Evaluation(kind, place, key, source, value);
  }

  private static boolean isSound(String source, YamlNode node, Scope scope) {
    List<String> mistakes = new ArrayList<>();
    if (scope.headers() == null && source.startsWith(".")) {
      mistakes.add("reads a reply with '.', and there is none here; variables start with $");
    }
    Set<String> locals = new HashSet<>();
    Matcher word = WORD.matcher(source);
    while (word.find()) {
      String variable = word.group("variable");
      if (word.group("local") != null) {
        locals.add(word.group("local"));
      } else if (word.group("banned") != null) {
        mistakes.add(
            "uses '"
                + word.group("banned")
                + "', which a mapping may not: a resent call must equal the first. Use $now for the time and $reference for a unique key");
      } else if (variable != null && !locals.contains(variable)) {
        List<String> fields =
            FIELD.matcher(word.group("fields")).results().map(Expression::fieldName).toList();
        scope.objection(variable, fields).ifPresent(mistakes::add);
      }
    }
    mistakes.forEach(node::reject);
    return mistakes.isEmpty();
  }

  private static String fieldName(MatchResult field) {
    return requireNonNullElse(field.group(1), String.valueOf(field.group(2)));
  }
}
