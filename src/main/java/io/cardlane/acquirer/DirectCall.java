package io.cardlane.acquirer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A call straight to the acquirer. It has no place for a card token.
 *
 * @param movesMoney whether losing the reply leaves the acquirer's books in doubt
 * @param preparatory it comes before the call that states the amount, as a token call does. It is
 *     recorded before it leaves, and that later call must still leave in time
 */
public record DirectCall(
    String method,
    String url,
    Map<String, String> headers,
    @Nullable Body body,
    boolean movesMoney,
    boolean preparatory) {
  public DirectCall(
      String method,
      String url,
      Map<String, String> headers,
      @Nullable Body body,
      boolean movesMoney) {
    this(method, url, headers, body, movesMoney, false);
  }

  /** A call that changes nothing at the acquirer. */
  public static DirectCall query(String method, String url) {
    return new DirectCall(method, url, Map.of(), null, false);
  }

  public static DirectCall command(String method, String url) {
    return new DirectCall(method, url, Map.of(), null, true);
  }

  public DirectCall header(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(name, value);
    return new DirectCall(method, url, more, body, movesMoney, preparatory);
  }

  public DirectCall basic(String user, String password) {
    return header(
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
  }

  public DirectCall body(Body content) {
    return new DirectCall(method, url, headers, content, movesMoney, preparatory);
  }

  @Override
  public String toString() {
    return "[direct call]";
  }
}
