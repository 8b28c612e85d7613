package io.cardlane.sandbox.wire;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A whole HTTP response. */
public record WireResponse(int status, String contentType, String body) {
  public static final String JSON = "application/json";
  public static final String FORM = "application/x-www-form-urlencoded";

  /** Not a response: the server closes the connection instead. */
  public static final WireResponse RESET = new WireResponse(0, "", "");

  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  public static ObjectNode object() {
    return MAPPER.createObjectNode();
  }

  public static WireResponse of(int status, JsonNode body) {
    return new WireResponse(status, JSON, body.toString());
  }

  public static WireResponse plain(int status, String text) {
    return new WireResponse(status, "text/plain; charset=utf-8", text);
  }

  /** The body, or a missing node if it is not JSON. */
  public JsonNode json() {
    return parse(body);
  }

  /** A top-level field of the JSON body; empty if it is null or missing. */
  public String text(String field) {
    return json().path(field).asText("");
  }

  public static JsonNode node(@Nullable Object value) {
    return value == null ? MAPPER.nullNode() : MAPPER.valueToTree(value);
  }

  /** A missing node if the text is not JSON. */
  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (IOException | NumberFormatException unreadable) {
      return MissingNode.getInstance();
    }
  }
}
