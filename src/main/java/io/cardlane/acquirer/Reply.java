package io.cardlane.acquirer;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An acquirer's reply. It may echo a card number, so it never prints its body. */
public final class Reply {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(
              DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  private final int status;
  private final Function<String, @Nullable String> headers;
  private final byte[] body;
  private final JsonNode json;

  /**
   * @param headers finds a header by its name in any case
   */
  public Reply(int status, Function<String, @Nullable String> headers, byte[] body) {
    this.status = status;
    this.headers = headers;
    this.body = body;
    this.json = parse(body);
  }

  public int status() {
    return status;
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.apply(name));
  }

  /** The exact bytes, for a reply that is not JSON. They must never be logged or stored. */
  public byte[] body() {
    return body;
  }

  /** The body, or a missing node if it is not JSON. */
  public JsonNode json() {
    return json;
  }

  @Override
  public String toString() {
    return "HTTP " + status;
  }

  static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException | NumberFormatException unreadable) {
      // The parser's message quotes the body, so it goes no further.
      return MissingNode.getInstance();
    }
  }
}
