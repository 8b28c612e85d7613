package io.cardlane.acquirer.cybersource;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Signatures;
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

/** Cybersource's retired scheme: an HMAC over the host, date, target, body digest and merchant. */
final class HttpSignature implements Signer {
  /** The JDK's RFC 1123 format drops the day's leading zero, which Cybersource needs. */
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private static final String MERCHANT = "v-c-merchant-id";
  private static final String SHA_256 = "SHA-256=";

  @Override
  public Exchange send(Caller caller, DirectCall call, Function<Reply, Exchange> next) {
    byte[] key = Signer.key(caller);
    if (key.length == 0) {
      return Signer.badKey();
    }
    Body body = call.body();
    String digest = body == null ? null : SHA_256 + Signer.digest(body);
    Map<String, String> lines = lines(caller, call.method(), call.url(), digest);
    String signature = base64(Signatures.hmacSha256(key, text(lines).getBytes(UTF_8)));
    DirectCall signed =
        call.header(MERCHANT, Signer.merchant(caller))
            .header("Date", DATE.format(caller.now()))
            .header("Signature", opening(caller, lines) + signature + "\"");
    return new Exchange.Direct(digest == null ? signed : signed.header("Digest", digest), next);
  }

  /** Only Secure Proxy has the final body, so it makes the digest and then the signature. */
  @Override
  public Exchange send(Caller caller, SecureCall call, Function<Reply, Exchange> next) {
    byte[] key = Signer.key(caller);
    if (key.length == 0) {
      return Signer.badKey();
    }
    return new Exchange.CustomToken(
        ProxyLogic.tokenName("digest", caller),
        ProxyLogic.digest(call.body()),
        digest -> {
          Map<String, String> lines = lines(caller, "POST", call.url(), SHA_256 + digest.reveal());
          return new Exchange.CustomToken(
              ProxyLogic.tokenName("signature", caller),
              ProxyLogic.hmac(key, text(lines)),
              signature ->
                  new Exchange.Secure(
                      call.header(MERCHANT, Signer.merchant(caller))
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
    lines.put("host", Signer.host(target));
    lines.put("date", DATE.format(caller.now()));
    lines.put(
        "request-target", method.toLowerCase(Locale.ROOT) + " " + Signer.pathAndQuery(target));
    if (digest != null) {
      lines.put("digest", digest);
    }
    lines.put(MERCHANT, Signer.merchant(caller));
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

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
