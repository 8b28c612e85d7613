package io.cardlane.acquirer.cybersource;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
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
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cybersource's JWT, signed with the shared secret. For a card call Secure Proxy must build it, and
 * has only plain Base64, while a JWT needs the URL-safe kind with no padding.
 */
final class JsonWebToken implements Signer {
  private static final int LIFE_SECONDS = 120;
  private static final int DIGEST_LENGTH = 44;
  private static final int SIGNATURE_LENGTH = 43;

  /** ASCII without these never encodes to a plus sign or a slash. */
  private static final Pattern UNSAFE = Pattern.compile("[^ -}]|[>?]");

  @Override
  public Exchange send(Caller caller, DirectCall call, Function<Reply, Exchange> next) {
    byte[] key = Signer.key(caller);
    if (key.length == 0) {
      return Signer.badKey();
    }
    Body body = call.body();
    ObjectNode claims = claims(caller, call.method(), call.url(), body);
    if (body != null) {
      claims.put("digest", Signer.digest(body));
    }
    String signed = header(caller) + "." + encode(claims.toString().getBytes(UTF_8));
    String signature = encode(Signatures.hmacSha256(key, signed.getBytes(UTF_8)));
    return new Exchange.Direct(
        call.header("Authorization", "Bearer " + signed + "." + signature), next);
  }

  @Override
  public Exchange send(Caller caller, SecureCall call, Function<Reply, Exchange> next) {
    byte[] key = Signer.key(caller);
    if (key.length == 0) {
      return Signer.badKey();
    }
    return new Exchange.CustomToken(
        ProxyLogic.tokenName("claims", caller),
        encodedClaims(caller, call),
        claims -> {
          String signed = header(caller) + "." + claims.reveal();
          return new Exchange.CustomToken(
              ProxyLogic.tokenName("mac", caller),
              ProxyLogic.hmac(key, signed),
              mac ->
                  new Exchange.CustomToken(
                      ProxyLogic.tokenName("signature", caller),
                      urlSafe(mac),
                      signature ->
                          new Exchange.Secure(
                              call.header(
                                  "Authorization",
                                  "Bearer ",
                                  new CardToken(signed + "." + signature.reveal()),
                                  ""),
                              next)));
        });
  }

  /**
   * Escaped, and padded with spaces to whole groups of three bytes, so that its Base64 is URL-safe.
   */
  private static JsonNode encodedClaims(Caller caller, SecureCall call) {
    String others =
        UNSAFE
            .matcher(claims(caller, "POST", call.url(), call.body()).toString())
            .replaceAll(
                unsafe ->
                    unsafe
                        .group()
                        .chars()
                        .mapToObj("\\\\u%04x"::formatted)
                        .collect(Collectors.joining()));
    String before = others.substring(0, others.length() - 1) + ",\"digest\":\"";
    String after =
        "\"" + " ".repeat(Math.floorMod(-(before.length() + DIGEST_LENGTH + 2), 3)) + "}";
    return ProxyLogic.apply(
        "base64", ProxyLogic.apply("cat", before, ProxyLogic.digest(call.body()), after));
  }

  /** The proxy has no operator that replaces text, so each character is translated by itself. */
  private static JsonNode urlSafe(CardToken mac) {
    return ProxyLogic.apply(
        "cat",
        IntStream.range(0, SIGNATURE_LENGTH)
            .mapToObj(
                index -> ProxyLogic.apply("substr", ProxyLogic.filled(mac.reveal()), index, 1))
            .map(
                character ->
                    ProxyLogic.apply(
                        "if",
                        ProxyLogic.apply("===", character, "+"),
                        "-",
                        ProxyLogic.apply("===", character, "/"),
                        "_",
                        character))
            .toArray());
  }

  private static String header(Caller caller) {
    return encode(
        Body.object()
            .put("typ", "JWT")
            .put("alg", "HS256")
            .put("kid", caller.credentials().get("keyId"))
            .toString()
            .getBytes(UTF_8));
  }

  /** All but the digest. */
  private static ObjectNode claims(Caller caller, String method, String url, @Nullable Body body) {
    URI target = URI.create(url);
    String merchant = Signer.merchant(caller);
    long now = caller.now().getEpochSecond();
    ObjectNode claims =
        Body.object()
            .put("iat", now)
            .put("exp", now + LIFE_SECONDS)
            .put("request-host", Signer.host(target))
            .put("request-resource-path", Signer.pathAndQuery(target))
            .put("request-method", method.toLowerCase(Locale.ROOT))
            .put("iss", merchant)
            .put("v-c-merchant-id", merchant)
            .put("jti", idOf(merchant + caller.now() + url + (body == null ? "" : body.text())))
            .put("v-c-jwt-version", "2");
    return body == null ? claims : claims.put("digest-algorithm", "SHA-256");
  }

  /** Shaped as a version 4 UUID, but hashed from the call, because an adapter has no randomness. */
  private static String idOf(String call) {
    ByteBuffer hash = ByteBuffer.wrap(Hashing.sha256().hashString(call, UTF_8).asBytes());
    return new UUID((hash.getLong() & ~0xF000L) | 0x4000L, (hash.getLong() >>> 2) | Long.MIN_VALUE)
        .toString();
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
