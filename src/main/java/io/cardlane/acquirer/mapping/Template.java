package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Body;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A YAML value as a JSON value to be. Values go into a tree, so none can break out of its place.
 */
@FunctionalInterface
interface Template {
  JsonNode render(Input input);

  static Template of(YamlNode node, Scope scope) {
    return of(node, scope, "", null);
  }

  /**
   * @param slots collects the JSON pointer of each card token, where tokens are allowed
   */
  static Template of(
      YamlNode node, Scope scope, String pointer, @Nullable Map<String, CardSlot> slots) {
    if (node.isMap()) {
      return object(node, scope, pointer, slots);
    }
    if (node.isList()) {
      List<Template> items = new ArrayList<>();
      for (YamlNode item : node.list()) {
        items.add(of(item, scope, pointer + "/" + items.size(), slots));
      }
      return input ->
          JsonNodeFactory.instance
              .arrayNode()
              .addAll(items.stream().map(item -> item.render(input)).toList());
    }
    String text = node.raw().orElse("");
    if (Phrase.isExpression(text)) {
      return Expression.compile(text, node, scope)::apply;
    }
    Phrase phrase = Phrase.of(text, node, scope);
    JsonNode constant = node.json();
    return phrase.isLiteral() ? input -> constant : input -> TextNode.valueOf(phrase.render(input));
  }

  /** A field whose value is null is left out, and so is a nested object that this leaves empty. */
  private static Template object(
      YamlNode node, Scope scope, String pointer, @Nullable Map<String, CardSlot> slots) {
    Map<String, Template> fields = new LinkedHashMap<>();
    node.map()
        .forEach(
            (key, value) -> {
              Optional<CardSlot> slot = CardSlot.written(value);
              if (CardToken.appearsIn(key) || key.contains("$card.")) {
                value.reject("has a card token in its name");
              } else if (slots == null || slot.isEmpty()) {
                fields.put(
                    key,
                    of(
                        value,
                        scope,
                        pointer + "/" + key.replace("~", "~0").replace("/", "~1"),
                        slots));
              } else if (key.contains("/")) {
                value.reject("cannot hold a card token, because its name has a slash");
              } else {
                slots.put(pointer + "/" + key, slot.get());
                // Keeps the field's place until its token is put in.
                fields.put(key, input -> TextNode.valueOf(""));
              }
            });
    boolean kept = pointer.isEmpty() || node.map().isEmpty();
    return input -> {
      ObjectNode object = Body.object();
      fields.forEach(
          (key, field) -> {
            JsonNode value = field.render(input);
            if (!value.isNull()) {
              object.set(key, value);
            }
          });
      return kept || !object.isEmpty() ? object : object.nullNode();
    };
  }
}
