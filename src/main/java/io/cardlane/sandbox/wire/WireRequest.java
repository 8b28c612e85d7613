package io.cardlane.sandbox.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLDecoder;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * A whole HTTP request.
 *
 * @param target path and query as received, or the full URL of a request to send
 * @param headers found by name in any case
 */
public record WireRequest(String method, String target, Map<String, String> headers, String body) {
  public WireRequest {
    Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.putAll(headers);
    headers = Collections.unmodifiableMap(anyCase);
  }

  public static WireRequest post(String url, JsonNode body) {
    return new WireRequest("POST", url, Map.of("Content-Type", WireResponse.JSON), body.toString());
  }

  public WireRequest with(String header, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(header, value);
    return new WireRequest(method, target, more, body);
  }

  /** The header's value, or an empty text. */
  public String header(String name) {
    return headers.getOrDefault(name, "");
  }

  /** The content type without its parameters. */
  public String mediaType() {
    return header("Content-Type").split(";", 2)[0].strip().toLowerCase(Locale.ROOT);
  }

  public String path() {
    return target.split("\\?", 2)[0];
  }

  public Map<String, String> query() {
    int mark = target.indexOf('?');
    return mark < 0 ? Map.of() : fields(target.substring(mark + 1));
  }

  public Map<String, String> form() {
    return fields(body);
  }

  /** The body, or a missing node if it is not JSON. */
  public JsonNode json() {
    return WireResponse.parse(body);
  }

  @Override
  public String toString() {
    return method + " request";
  }

  private static Map<String, String> fields(String encoded) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (String pair : encoded.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2) {
        fields.put(URLDecoder.decode(parts[0], UTF_8), URLDecoder.decode(parts[1], UTF_8));
      }
    }
    return fields;
  }
}
