package io.cardlane.acquirer.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URLDecoder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** JSON for fixtures, written with single quotes. */
public final class Json {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private Json() {}

  public static String text(String singleQuoted) {
    return singleQuoted.replace('\'', '"');
  }

  public static JsonNode parse(String json) {
    try {
      return MAPPER.readTree(json);
    } catch (JsonProcessingException notJson) {
      return MissingNode.getInstance();
    }
  }

  /** Reads {@code a[b][0]=c} into nested objects and lists, with every value as text. */
  static JsonNode form(String encoded) {
    ObjectNode root = MAPPER.createObjectNode();
    for (String pair : encoded.split("&")) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2) {
        String pointer =
            "/" + URLDecoder.decode(parts[0], UTF_8).replace("]", "").replace('[', '/');
        String parent = pointer.substring(0, pointer.lastIndexOf('/'));
        String name = pointer.substring(parent.length() + 1);
        String value = URLDecoder.decode(parts[1], UTF_8);
        if (name.matches("\\d+")) {
          root.withArray(parent).add(value);
        } else {
          root.withObject(parent).put(name, value);
        }
      }
    }
    return root;
  }

  /** Each value that is not an object or a list, by its pointer. */
  static Map<String, JsonNode> leaves(JsonNode node) {
    Map<String, JsonNode> leaves = new LinkedHashMap<>();
    collect("", node, leaves);
    return leaves;
  }

  static JsonNode replacing(JsonNode node, String pointer, JsonNode value) {
    JsonNode copy = node.deepCopy();
    int slash = pointer.lastIndexOf('/');
    JsonNode parent = copy.at(pointer.substring(0, slash));
    String name = pointer.substring(slash + 1);
    if (parent instanceof ArrayNode list) {
      list.set(Integer.parseInt(name), value);
    } else {
      ((ObjectNode) parent).set(name, value);
    }
    return copy;
  }

  private static void collect(String pointer, JsonNode node, Map<String, JsonNode> leaves) {
    if (node.isArray()) {
      IntStream.range(0, node.size()).forEach(i -> collect(pointer + "/" + i, node.get(i), leaves));
    } else if (node.isObject()) {
      node.properties()
          .forEach(field -> collect(pointer + "/" + field.getKey(), field.getValue(), leaves));
    } else if (!pointer.isEmpty()) {
      leaves.put(pointer, node);
    }
  }
}
