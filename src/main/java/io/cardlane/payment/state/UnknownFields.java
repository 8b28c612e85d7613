package io.cardlane.payment.state;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The fields of a stored document that this version does not know, so that saving keeps them.
 *
 * @param stored the document as it was read
 * @param known the same, as this version writes it
 */
record UnknownFields(JsonNode stored, JsonNode known) {
  void copyInto(JsonNode changed) {
    copy(stored, known, changed);
  }

  private static void copy(JsonNode stored, JsonNode known, JsonNode changed) {
    if (changed instanceof ObjectNode object) {
      for (Map.Entry<String, JsonNode> field : stored.properties()) {
        String name = field.getKey();
        if (known.has(name)) {
          copy(field.getValue(), known.get(name), object.path(name));
        } else {
          object.putIfAbsent(name, field.getValue());
        }
      }
    } else if (changed.isArray()) {
      List<JsonNode> unmatched = new ArrayList<>(changed.valueStream().toList());
      for (int i = 0; i < known.size(); i++) {
        int match = indexOf(known.get(i), unmatched);
        if (match >= 0) {
          copy(stored.get(i), known.get(i), unmatched.remove(match));
        }
      }
    }
  }

  /** An item of a list that has changed is recognised by its first field. */
  private static int indexOf(JsonNode item, List<JsonNode> items) {
    int same = items.indexOf(item);
    return same >= 0
        ? same
        : items.stream().map(UnknownFields::firstField).toList().indexOf(firstField(item));
  }

  private static Optional<JsonNode> firstField(JsonNode item) {
    return item.valueStream().findFirst();
  }
}
