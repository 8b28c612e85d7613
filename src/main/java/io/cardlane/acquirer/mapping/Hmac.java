package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Signatures;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/** How a signature is computed: here, or by Secure Proxy when it covers card data. */
record Hmac(Algorithm algorithm, Phrase key, KeyFormat keyFormat, Phrase over, Encoding encoding) {
  static final List<String> KEYS = List.of("algorithm", "key", "keyFormat", "over", "encoding");
  static final String BODY = "body";
  static final Map<String, Encoding> DIGESTS =
      Map.of("bodySha256Hex", Encoding.HEX, "bodySha256Base64", Encoding.BASE64);

  enum Algorithm {
    SHA1,
    SHA256,
    SHA384,
    SHA512
  }

  enum KeyFormat {
    TEXT,
    HEX,
    BASE64
  }

  enum Encoding {
    HEX,
    BASE64;

    String of(byte[] bytes) {
      return this == HEX
          ? HexFormat.of().formatHex(bytes)
          : Base64.getEncoder().encodeToString(bytes);
    }

    String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static Hmac of(YamlNode node, Scope account, Scope signed) {
    Set<String> marks = new HashSet<>(DIGESTS.keySet());
    marks.add(BODY);
    return new Hmac(
        node.get("algorithm").choice(Algorithm.class).orElse(Algorithm.SHA256),
        secret(node.get("key"), account),
        node.get("keyFormat").choice(KeyFormat.class).orElse(KeyFormat.TEXT),
        Phrase.of(node.get("over"), signed.marking(marks)),
        node.get("encoding").choice(Encoding.class).orElse(Encoding.HEX));
  }

  /** A mapping is shared by merchants and kept in version control, so it holds no secret itself. */
  static Phrase secret(YamlNode node, Scope account) {
    Phrase secret = Phrase.of(node, account);
    if (node.isPresent() && !node.raw().orElse("").contains("$credentials.")) {
      node.reject("must come from the merchant's credentials, like $credentials.secret");
    }
    return secret;
  }

  /** The body and its digests, for a body that is known here. */
  static Map<String, String> marksOf(String body) {
    Map<String, String> marks = new HashMap<>(Map.of(BODY, body));
    byte[] digest = sha256(body);
    DIGESTS.forEach((name, encoding) -> marks.put(name, encoding.of(digest)));
    return marks;
  }

  static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  String sign(Input input, Map<String, String> marks) {
    byte[] message = over.render(input, UnaryOperator.identity(), marks).getBytes(UTF_8);
    return encoding.of(Signatures.hmac("Hmac" + algorithm, keyBytes(input), message));
  }

  /** The same signature as JsonLogic, for marks that hold placeholders. */
  JsonNode forProxy(Input input, Map<String, String> marks) {
    ObjectNode logic = Body.object();
    logic
        .putArray("hmac-sha256")
        .add(Encoding.BASE64.of(keyBytes(input)))
        .add(withCardData(over.render(input, CardToken::defuse, marks)))
        .add(encoding.label())
        .add("base64");
    return logic;
  }

  static JsonNode digestForProxy(String body, Encoding encoding) {
    ObjectNode logic = Body.object();
    logic.putArray("sha256").add(withCardData(body)).add(encoding.label());
    return logic;
  }

  private static JsonNode withCardData(String text) {
    ObjectNode logic = Body.object();
    logic.putArray("replaceTokens").add(text);
    return logic;
  }

  private byte[] keyBytes(Input input) {
    String text = key.render(input);
    if (text.isEmpty()) {
      throw new EvaluationException(key.place(), "the merchant's credentials lack the signing key");
    }
    try {
      return switch (keyFormat) {
        case TEXT -> text.getBytes(UTF_8);
        case HEX -> HexFormat.of().parseHex(text);
        case BASE64 -> Base64.getDecoder().decode(text);
      };
    } catch (IllegalArgumentException malformed) {
      throw new EvaluationException(key.place(), "the signing key is not in the keyFormat");
    }
  }
}
