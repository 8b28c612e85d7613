package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.HashMap;
import java.util.Map;

/**
 * What an expression is evaluated on.
 *
 * @param subject what {@code .} stands for: a reply, a list's item, a webhook's event, or null
 */
record Input(Map<String, JsonNode> variables, JsonNode subject) {
  static final Input EMPTY = new Input(Map.of(), JsonNodeFactory.instance.nullNode());

  Input with(ObjectNode more) {
    Map<String, JsonNode> all = new HashMap<>(variables);
    more.properties().forEach(variable -> all.put(variable.getKey(), variable.getValue()));
    return new Input(all, subject);
  }

  Input on(JsonNode other) {
    return new Input(variables, other.isMissingNode() ? EMPTY.subject : other);
  }

  @Override
  public String toString() {
    return "[input]";
  }
}
