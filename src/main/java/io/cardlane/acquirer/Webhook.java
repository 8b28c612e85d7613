package io.cardlane.acquirer;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A request that claims to come from an acquirer. */
public final class Webhook {
  private final Function<String, @Nullable String> headers;
  private final byte[] body;

  /**
   * @param headers finds a header by its name in any case
   */
  public Webhook(Function<String, @Nullable String> headers, byte[] body) {
    this.headers = headers;
    this.body = body;
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.apply(name));
  }

  /** The exact bytes, which is what signatures cover. */
  public byte[] body() {
    return body;
  }

  /** The body, or a missing node if it is not JSON. */
  public JsonNode json() {
    return Reply.parse(body);
  }

  /** What an adapter made of a webhook. */
  public sealed interface Reading {}

  /**
   * @param notices empty for an event type that does not concern us
   */
  public record Accepted(List<Notice> notices, String replyBody) implements Reading {}

  /** Forged or stale. */
  public record Rejected(String reason) implements Reading {}

  public record Malformed(String reason) implements Reading {}
}
