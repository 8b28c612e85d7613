package io.cardlane.egress;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Target;
import io.cardlane.model.CardToken;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Turns each kind of call into a request, and refuses with a {@link CallFailure} what must not
 * leave.
 */
final class OutboundRequests {
  private static final String JSON = "application/json";
  private static final String FORM = "application/x-www-form-urlencoded";

  /** Headers that would change where a request goes or where it ends. */
  private static final Set<String> FRAMING =
      Set.of(
          "connection",
          "content-length",
          "expect",
          "keep-alive",
          "proxy-authorization",
          "proxy-connection",
          "te",
          "to",
          "trailer",
          "transfer-encoding",
          "upgrade");

  /** Secure Proxy passes these on as they are; every other header needs its prefix. */
  private static final Set<String> UNPREFIXED = Set.of("accept", "content-type", "user-agent");

  private OutboundRequests() {}

  static OutboundRequest direct(DirectCall call) {
    Map<String, String> headers = new LinkedHashMap<>();
    Body body = call.body();
    String text = body == null ? null : body.text();
    if (body != null) {
      headers.put("Content-Type", body.contentType());
    }
    boolean marked = CardToken.appearsIn(call.url()) || (text != null && CardToken.appearsIn(text));
    for (Map.Entry<String, String> header : call.headers().entrySet()) {
      marked |= CardToken.appearsIn(header.getKey()) || CardToken.appearsIn(header.getValue());
      if (isToBeSent(header.getKey(), header.getValue(), call.url())) {
        headers.put(header.getKey(), header.getValue());
      }
    }
    if (marked) {
      throw refusal("a direct call cannot carry a card token");
    }
    return new OutboundRequest(
        Lane.DIRECT,
        call.method().toUpperCase(Locale.ROOT),
        call.url(),
        null,
        headers,
        text == null ? null : text.getBytes(UTF_8),
        call.movesMoney(),
        call.preparatory());
  }

  static OutboundRequest secure(SecureCall call, @Nullable SecureProxy proxy) {
    if (proxy == null) {
      throw refusal("a secure call needs the secureProxyUrl of a Create request");
    }
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Content-Type", call.body().contentType());
    call.headers()
        .forEach(
            (name, value) -> {
              String lower = name.toLowerCase(Locale.ROOT);
              if (lower.equals("content-type") && !isJsonOrForm(value)) {
                throw refusal("Secure Proxy takes only " + JSON + " and " + FORM);
              }
              if (isToBeSent(name, value, call.url())) {
                headers.put(
                    UNPREFIXED.contains(lower) ? name : OutboundRequest.FORWARD + name, value);
              }
            });
    return new OutboundRequest(
        Lane.PROXY,
        "POST",
        proxy.url().reveal(),
        call.url(),
        headers,
        call.body().text().getBytes(UTF_8),
        !call.isPreparatory(),
        call.isPreparatory());
  }

  static OutboundRequest customToken(Exchange.CustomToken token, @Nullable SecureProxy proxy) {
    Secret url = proxy == null ? null : proxy.tokensUrl();
    if (url == null) {
      throw refusal(
          "this acquirer needs a custom token, and the request has no secureProxyTokensURL");
    }
    ObjectNode body = Body.object();
    body.putArray("tokens").addObject().put("name", token.name()).set("value", token.expression());
    return new OutboundRequest(
        Lane.PROXY,
        "POST",
        url.reveal(),
        null,
        Map.of("Content-Type", JSON),
        body.toString().getBytes(UTF_8),
        false,
        false);
  }

  static OutboundRequest callback(
      Secret url, byte[] json, EgressSettings.@Nullable GatewayCredentials credentials) {
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Content-Type", JSON);
    if (credentials != null) {
      headers.put("X-VTEX-API-AppKey", credentials.appKey().reveal());
      headers.put("X-VTEX-API-AppToken", credentials.appToken().reveal());
      headers.forEach(OutboundRequests::requireOneLine);
    }
    return new OutboundRequest(
        Lane.CALLBACK, "POST", url.reveal(), null, headers, json, false, false);
  }

  static boolean fitsHeader(String value) {
    for (int i = 0; i < value.length(); i++) {
      if (value.charAt(i) < ' ' || value.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }

  /** False for a Host that only repeats the URL's, as signing schemes list it. */
  private static boolean isToBeSent(String name, String value, String url) {
    if (!isHeaderName(name)) {
      throw refusal("a header's name has a character that HTTP does not allow");
    }
    requireOneLine(name, value);
    String lower = name.toLowerCase(Locale.ROOT);
    boolean host = lower.equals("host");
    if (FRAMING.contains(lower)
        || lower.startsWith("x-provider-forward-")
        || (host && !isHostOf(url, value))) {
      throw refusal("an adapter cannot set the header " + name);
    }
    return !host;
  }

  private static boolean isHostOf(String url, String host) {
    try {
      return Target.parse(url).authority().equalsIgnoreCase(host);
    } catch (MalformedUrlException malformed) {
      return false;
    }
  }

  private static void requireOneLine(String name, String value) {
    if (!fitsHeader(value)) {
      throw refusal(
          "the header " + name + " holds a line break, a control or a non-ASCII character");
    }
  }

  private static boolean isHeaderName(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c > 'z' || !(Character.isLetterOrDigit(c) || c == '-' || c == '_' || c == '.')) {
        return false;
      }
    }
    return !name.isEmpty();
  }

  private static boolean isJsonOrForm(String contentType) {
    int parameters = contentType.indexOf(';');
    String type = (parameters < 0 ? contentType : contentType.substring(0, parameters)).strip();
    return type.equalsIgnoreCase(JSON) || type.equalsIgnoreCase(FORM);
  }

  private static CallFailure refusal(String reason) {
    return new CallFailure(FailureKind.INVALID, reason);
  }
}
