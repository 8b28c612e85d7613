package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Signatures;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;

/** The hashes that APIs ask for. MD5 and SHA-1 are weak, and are here because some still do. */
enum Hash {
  MD5("MD5"),
  SHA1("SHA-1"),
  SHA256("SHA-256"),
  SHA384("SHA-384"),
  SHA512("SHA-512");

  private final String jdkName;

  Hash(String jdkName) {
    this.jdkName = jdkName;
  }

  /** Its name in expressions, and at Secure Proxy. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  byte[] of(String text) {
    try {
      return MessageDigest.getInstance(jdkName).digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  String hex(String text) {
    return HexFormat.of().formatHex(of(text));
  }

  byte[] hmac(byte[] key, String text) {
    return Signatures.hmac("Hmac" + name(), key, text.getBytes(UTF_8));
  }
}
