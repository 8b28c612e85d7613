package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What an expression is evaluated on.
 *
 * @param subject what {@code .} stands for: a reply, a list's item, a webhook's event, or null
 */
record Input(
    Map<String, JsonNode> variables,
    JsonNode subject,
    @Nullable Consumer<MappingInspector.Evaluation> trace) {
  static final Input EMPTY = new Input(Map.of(), JsonNodeFactory.instance.nullNode(), null);

  Input with(ObjectNode more) {
    Map<String, JsonNode> all = new HashMap<>(variables);
    more.properties().forEach(variable -> all.put(variable.getKey(), variable.getValue()));
    return new Input(all, subject, trace);
  }

  Input on(JsonNode other) {
    return new Input(variables, other.isMissingNode() ? EMPTY.subject : other, trace);
  }

  /** As if the reply had nothing in it. */
  Input emptied() {
    return new Input(variables, Body.object(), null);
  }

  Input traced(Consumer<MappingInspector.Evaluation> listener) {
    return new Input(variables, subject, listener);
  }

  void note(Supplier<MappingInspector.Evaluation> evaluation) {
    if (trace != null) {
      trace.accept(evaluation.get());
    }
  }

  @Override
  public String toString() {
    return "[input]";
  }
}
