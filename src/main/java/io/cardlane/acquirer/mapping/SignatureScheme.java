package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.CaseFormat;
import io.cardlane.acquirer.Body;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How a signature is computed: here, or by Secure Proxy when it covers card data.
 *
 * @param keyed true for an HMAC, false for a plain hash of a text that holds the key itself
 */
record SignatureScheme(
    Hash algorithm,
    boolean keyed,
    Phrase key,
    KeyFormat keyFormat,
    Phrase over,
    Encoding encoding) {
  static final String BODY = "body";

  /** By their names, such as {@code bodySha256Hex}. */
  static final Map<String, BodyDigest> DIGESTS =
      Stream.of(Hash.values())
          .flatMap(
              hash -> Stream.of(Encoding.values()).map(encoding -> new BodyDigest(hash, encoding)))
          .collect(Collectors.toUnmodifiableMap(BodyDigest::name, digest -> digest));

  record BodyDigest(Hash hash, Encoding encoding) {
    String name() {
      return CaseFormat.UPPER_UNDERSCORE.to(
          CaseFormat.LOWER_CAMEL, "BODY_" + hash + "_" + encoding);
    }

    /** As JsonLogic, for a text that holds placeholders. */
    JsonNode forProxy(String text) {
      ObjectNode logic = Body.object();
      logic.putArray(hash.label()).add(withCardData(text)).add(encoding.label());
      return logic;
    }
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

  /**
   * Reads the {@code hmac} or the {@code hash} of a block that has one.
   *
   * @param more keys that the caller reads itself
   */
  static SignatureScheme in(YamlNode block, Common common, Scope signed, String... more) {
    YamlNode node = nodeIn(block);
    boolean keyed = block.get("hmac").isPresent();
    if (keyed && block.get("hash").isPresent()) {
      block.get("hash").reject("cannot stand beside hmac; keep one");
    }
    node.keys(
        Stream.of(
                List.of("algorithm", "over", "encoding"),
                keyed ? List.of("key", "keyFormat") : List.<String>of(),
                List.of(more))
            .flatMap(List::stream)
            .toList());
    Set<String> marks = new HashSet<>(DIGESTS.keySet());
    marks.add(BODY);
    Scope account = signed.shape().has("now") ? common.account() : common.account().without("now");
    return new SignatureScheme(
        node.get("algorithm").choice(Hash.class).orElse(Hash.SHA256),
        keyed,
        keyed ? secret(node.get("key"), account) : secretWithin(node.get("over"), common),
        node.get("keyFormat").choice(KeyFormat.class).orElse(KeyFormat.TEXT),
        Phrase.of(node.get("over"), signed.marking(marks)),
        node.get("encoding").choice(Encoding.class).orElse(Encoding.HEX));
  }

  static YamlNode nodeIn(YamlNode block) {
    return block.get(block.get("hmac").isPresent() ? "hmac" : "hash");
  }

  /** A mapping is shared by merchants and kept in version control, so it holds no secret itself. */
  static Phrase secret(YamlNode node, Scope account) {
    Phrase secret = Phrase.of(node, account);
    if (node.isPresent() && !node.raw().orElse("").contains("$credentials.")) {
      node.reject("must come from the merchant's credentials, like $credentials.secret");
    }
    return secret;
  }

  /** Anyone could compute a hash that holds no secret. */
  private static Phrase secretWithin(YamlNode over, Common common) {
    Optional<String> name = common.secretsIn(over.raw().orElse("")).findFirst();
    if (name.isEmpty()) {
      over.reject("must hold a secret of the merchant's, like {$body}{$credentials.secret}");
    }
    return Phrase.of(
        name.map(found -> "{$credentials." + found + "}").orElse(""), over, common.account());
  }

  /** The body and those of its digests that are in use, for a body that is known here. */
  static Map<String, String> marksOf(String body, Stream<String> used) {
    Map<String, String> marks = new HashMap<>(Map.of(BODY, body));
    used.forEach(
        name -> {
          BodyDigest digest = DIGESTS.get(name);
          if (digest != null) {
            marks.put(name, digest.encoding().of(digest.hash().of(body)));
          }
        });
    return marks;
  }

  String sign(Input input, Map<String, String> marks) {
    byte[] secret = keyBytes(input);
    String message = over.render(input, UnaryOperator.identity(), marks);
    return encoding.of(keyed ? algorithm.hmac(secret, message) : algorithm.of(message));
  }

  /** The same signature as JsonLogic, for marks that hold placeholders. */
  JsonNode forProxy(Input input, Map<String, String> marks) {
    byte[] secret = keyBytes(input);
    String message = over.render(input, CardToken::defuse, marks);
    if (!keyed) {
      return new BodyDigest(algorithm, encoding).forProxy(message);
    }
    ObjectNode logic = Body.object();
    logic
        .putArray("hmac-sha256")
        .add(Encoding.BASE64.of(secret))
        .add(withCardData(message))
        .add(encoding.label())
        .add("base64");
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
