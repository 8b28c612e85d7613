package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.yaml.Spelling;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What expressions may name at one place in the file, so that a misspelling is found at start.
 *
 * @param shape sample variables; an empty object stands for one whose keys are free
 * @param marks names that only stand alone, filled in after evaluation and hidden from expressions
 * @param headers collects the names read from {@code $headers}; null where there is no reply
 */
record Scope(ObjectNode shape, Set<String> marks, @Nullable Set<String> headers) {
  static final Scope EMPTY = new Scope(Body.object(), Set.of(), null);

  Scope with(ObjectNode more) {
    return new Scope(shape.deepCopy().setAll(more), marks, headers);
  }

  Scope without(String name) {
    return without(List.of(name));
  }

  Scope without(List<String> names) {
    return new Scope(shape.deepCopy().remove(names), marks, headers);
  }

  Scope marking(Set<String> names) {
    return new Scope(shape, names, headers);
  }

  Scope reading(Set<String> headerNames) {
    ObjectNode more = shape.deepCopy();
    more.putObject("headers");
    return new Scope(more, marks, headerNames);
  }

  /** Why {@code $name.field...} means nothing here, if it does not. */
  Optional<String> objection(String name, List<String> fields) {
    if (name.equals("card") && !fields.isEmpty() && CardSlot.named(fields.get(0)).isPresent()) {
      return Optional.of(
          shape.has("card")
              ? "puts the card token $card."
                  + fields.get(0)
                  + " inside an expression, a text, a list or a URL; it can only be the whole value of a field in the body, or stand in one of the call's headers"
              : "uses the card token $card."
                  + fields.get(0)
                  + ", which only an authorize call may hold: all other calls go direct, with no Secure Proxy");
    }
    if (marks.contains(name)) {
      return Optional.of(
          "uses $" + name + " in an expression; it can only stand alone, as {$" + name + "}");
    }
    if (headers != null && name.equals("headers") && !fields.isEmpty()) {
      headers.add(fields.get(0));
    }
    JsonNode node = shape;
    String path = "$";
    for (String step : Stream.concat(Stream.of(name), fields.stream()).toList()) {
      if (node.isArray() || (node.isObject() && node.isEmpty() && !path.equals("$"))) {
        break;
      }
      if (!node.has(step)) {
        List<String> valid = node.propertyStream().map(Map.Entry::getKey).toList();
        return Optional.of(
            "uses " + path + step + ", which does not exist here; " + Spelling.hint(step, valid));
      }
      node = node.path(step);
      path += step + ".";
    }
    return Optional.empty();
  }
}
