package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads a reply's or a webhook's body and headers into what expressions see. */
final class Content {
  private Content() {}

  /** A JSON object or array, a form's fields, or else a missing node. */
  static JsonNode of(JsonNode json, Optional<String> contentType, byte[] body) {
    if (json.isContainerNode()) {
      return json;
    }
    boolean form =
        contentType
            .orElse("")
            .toLowerCase(Locale.ROOT)
            .startsWith("application/x-www-form-urlencoded");
    return form ? form(new String(body, UTF_8)) : MissingNode.getInstance();
  }

  static ObjectNode headers(Set<String> names, Function<String, Optional<String>> find) {
    ObjectNode variable = Body.object();
    ObjectNode headers = variable.putObject("headers");
    names.forEach(name -> headers.put(name, find.apply(name).orElse(null)));
    return variable;
  }

  private static JsonNode form(String text) {
    ObjectNode fields = Body.object();
    for (String pair : text.strip().split("&", -1)) {
      int equals = pair.indexOf('=');
      try {
        if (equals > 0) {
          fields.put(
              URLDecoder.decode(pair.substring(0, equals), UTF_8),
              URLDecoder.decode(pair.substring(equals + 1), UTF_8));
        }
      } catch (IllegalArgumentException malformed) {
        return MissingNode.getInstance();
      }
    }
    return fields.isEmpty() ? MissingNode.getInstance() : fields;
  }
}
