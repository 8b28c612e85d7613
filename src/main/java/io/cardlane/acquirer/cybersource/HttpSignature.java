package io.cardlane.acquirer.cybersource;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Signatures;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import java.net.URI;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Cybersource's HTTP Signature: an HMAC over the host, date, target, body digest and merchant. */
final class HttpSignature implements Signer {
  /** The JDK's RFC 1123 format drops the day's leading zero, which Cybersource needs. */
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private static final String MERCHANT = "v-c-merchant-id";
  private static final String SHA_256 = "SHA-256=";

  @Override
  public Exchange send(Caller caller, DirectCall call, Function<Reply, Exchange> next) {
    byte[] key = key(caller);
    if (key.length == 0) {
      return badKey();
    }
    Body body = call.body();
    String digest =
        body == null
            ? null
            : SHA_256 + base64(Hashing.sha256().hashString(body.text(), UTF_8).asBytes());
    Map<String, String> lines = lines(caller, call.method(), call.url(), digest);
    String signature = base64(Signatures.hmacSha256(key, text(lines).getBytes(UTF_8)));
    DirectCall signed =
        call.header(MERCHANT, merchant(caller))
            .header("Date", DATE.format(caller.now()))
            .header("Signature", opening(caller, lines) + signature + "\"");
    return new Exchange.Direct(digest == null ? signed : signed.header("Digest", digest), next);
  }

  /** Only Secure Proxy has the final body, so it makes the digest and then the signature. */
  @Override
  public Exchange send(Caller caller, SecureCall call, Function<Reply, Exchange> next) {
    byte[] key = key(caller);
    if (key.length == 0) {
      return badKey();
    }
    // A name may not be reusable when the Gateway repeats a payment that was not sent.
    String attempt = Long.toString(caller.now().toEpochMilli(), Character.MAX_RADIX);
    ObjectNode hash = Body.object();
    hash.putArray("sha256").add(withCard(call.body().text())).add("base64");
    return new Exchange.CustomToken(
        "digest" + attempt,
        hash,
        digest -> {
          Map<String, String> lines = lines(caller, "POST", call.url(), SHA_256 + digest.reveal());
          ObjectNode mac = Body.object();
          mac.putArray("hmac-sha256")
              .add(base64(key))
              .add(withCard(text(lines)))
              .add("base64")
              .add("base64");
          return new Exchange.CustomToken(
              "signature" + attempt,
              mac,
              signature ->
                  new Exchange.Secure(
                      call.header(MERCHANT, merchant(caller))
                          .header("Date", DATE.format(caller.now()))
                          .header("Digest", SHA_256, digest, "")
                          .header("Signature", opening(caller, lines), signature, "\""),
                      next));
        });
  }

  private static Map<String, String> lines(
      Caller caller, String method, String url, @Nullable String digest) {
    URI target = URI.create(url);
    Map<String, String> lines = new LinkedHashMap<>();
    lines.put("host", target.getPort() == 443 ? target.getHost() : target.getRawAuthority());
    lines.put("date", DATE.format(caller.now()));
    String query = target.getRawQuery() == null ? "" : "?" + target.getRawQuery();
    lines.put(
        "request-target", method.toLowerCase(Locale.ROOT) + " " + target.getRawPath() + query);
    if (digest != null) {
      lines.put("digest", digest);
    }
    lines.put(MERCHANT, merchant(caller));
    return lines;
  }

  private static String text(Map<String, String> lines) {
    return lines.entrySet().stream()
        .map(line -> line.getKey() + ": " + line.getValue())
        .collect(Collectors.joining("\n"));
  }

  private static String opening(Caller caller, Map<String, String> lines) {
    return "keyid=\""
        + caller.credentials().get("keyId")
        + "\", algorithm=\"HmacSHA256\", headers=\""
        + String.join(" ", lines.keySet())
        + "\", signature=\"";
  }

  private static ObjectNode withCard(String text) {
    ObjectNode expression = Body.object();
    expression.putArray("replaceTokens").add(text);
    return expression;
  }

  private static String merchant(Caller caller) {
    return CardToken.defuse(caller.credentials().get("merchantId"));
  }

  private static byte[] key(Caller caller) {
    try {
      return Base64.getDecoder().decode(caller.credentials().get("sharedSecret").strip());
    } catch (IllegalArgumentException notBase64) {
      return new byte[0];
    }
  }

  private static Exchange badKey() {
    return Exchange.done(
        new Outcome.NotSent(Outcome.Cause.CREDENTIALS, "the sharedSecret is not Base64"));
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
