package io.cardlane.acquirer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URLEncoder;
import java.util.StringJoiner;

/** A request's fields and how they are encoded. Secure Proxy takes these two encodings only. */
public record Body(ObjectNode fields, boolean isForm) {
  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static Body json(ObjectNode fields) {
    return new Body(fields, false);
  }

  /** Nested fields are written as {@code a[b][0]=value}. */
  public static Body form(ObjectNode fields) {
    return new Body(fields, true);
  }

  public String contentType() {
    return isForm ? "application/x-www-form-urlencoded" : "application/json";
  }

  public String text() {
    if (!isForm) {
      return fields.toString();
    }
    StringJoiner form = new StringJoiner("&");
    fields.properties().forEach(field -> append(form, field.getKey(), field.getValue()));
    return form.toString();
  }

  @Override
  public String toString() {
    return "[body]";
  }

  private static void append(StringJoiner form, String name, JsonNode value) {
    if (value.isObject()) {
      value
          .properties()
          .forEach(field -> append(form, name + "[" + field.getKey() + "]", field.getValue()));
    } else if (value.isArray()) {
      for (int i = 0; i < value.size(); i++) {
        append(form, name + "[" + i + "]", value.get(i));
      }
    } else if (!value.isNull()) {
      form.add(URLEncoder.encode(name, UTF_8) + "=" + URLEncoder.encode(value.asText(), UTF_8));
    }
  }
}
