package io.cardlane.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.jamsesso.jsonlogic.JsonLogic;
import io.github.jamsesso.jsonlogic.JsonLogicException;
import java.math.BigDecimal;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Computes a custom token: JsonLogic with the operators that Secure Proxy adds. */
final class TokenLogic {
  private static final Map<String, String> DIGESTS =
      Map.of(
          "md5", "MD5", "sha1", "SHA-1", "sha256", "SHA-256", "sha384", "SHA-384", "sha512",
          "SHA-512");

  private final JsonLogic logic = new JsonLogic();

  TokenLogic(Vault vault) {
    logic.addOperation("replaceTokens", arguments -> vault.fillText(required(arguments, 0)));
    logic.addOperation(
        "base64", arguments -> encode(required(arguments, 0).getBytes(UTF_8), "base64"));
    logic.addOperation("hmac-sha256", TokenLogic::hmac);
    // The library's own "log" would print its argument, which may be the card.
    logic.addOperation("log", arguments -> required(arguments, 0));
    DIGESTS.forEach(
        (name, algorithm) -> logic.addOperation(name, arguments -> digest(algorithm, arguments)));
  }

  String evaluate(JsonNode expression) {
    try {
      return text(logic.apply(expression.toString(), Map.of()));
    } catch (JsonLogicException | IllegalArgumentException | IndexOutOfBoundsException invalid) {
      // The library's message may quote a value.
      throw new Vault.Refusal(
          "A token's value is not valid JsonLogic: check its operators and their arguments.");
    }
  }

  private static String digest(String algorithm, Object[] arguments) {
    try {
      byte[] digest =
          MessageDigest.getInstance(algorithm).digest(required(arguments, 0).getBytes(UTF_8));
      return encode(digest, option(arguments, 1, "hex"));
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException(missing);
    }
  }

  private static String hmac(Object[] arguments) {
    String secret = required(arguments, 0);
    byte[] key =
        switch (option(arguments, 3, "plaintext")) {
          case "plaintext" -> secret.getBytes(UTF_8);
          case "hex" -> HexFormat.of().parseHex(secret);
          case "base64" -> Base64.getDecoder().decode(secret);
          default -> throw new Vault.Refusal("A key's format is plainText, hex or base64.");
        };
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return encode(
          mac.doFinal(required(arguments, 1).getBytes(UTF_8)), option(arguments, 2, "base64"));
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException(missing);
    }
  }

  private static String encode(byte[] bytes, String format) {
    return switch (format) {
      case "hex" -> HexFormat.of().formatHex(bytes);
      case "base64" -> Base64.getEncoder().encodeToString(bytes);
      default -> throw new Vault.Refusal("An output format is hex or base64.");
    };
  }

  private static String required(Object[] arguments, int index) {
    return text(index < arguments.length ? arguments[index] : null);
  }

  private static String option(Object[] arguments, int index, String fallback) {
    return index < arguments.length ? text(arguments[index]).toLowerCase(Locale.ROOT) : fallback;
  }

  private static String text(@Nullable Object value) {
    if (value == null) {
      throw new Vault.Refusal("A token's value or an operator's argument is missing.");
    }
    return value instanceof Double number
        ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
        : value.toString();
  }
}
