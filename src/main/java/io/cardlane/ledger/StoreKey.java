package io.cardlane.ledger;

import io.cardlane.model.Secret;
import java.security.SecureRandom;
import java.util.Base64;

/** A key that encrypts what the ledger stores. */
public final class StoreKey {
  static final int BYTES = 32;

  private final byte[] bytes;

  private StoreKey(byte[] bytes) {
    this.bytes = bytes;
  }

  /**
   * @throws IllegalArgumentException with a message for the operator, which never quotes the text
   */
  public static StoreKey parse(String base64) {
    String advice = "; make one with: openssl rand -base64 32";
    byte[] bytes;
    try {
      bytes =
          Base64.getDecoder()
              .decode(base64.replace("\uFEFF", "").strip().replace('-', '+').replace('_', '/'));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("the store key is not Base64" + advice);
    }
    if (bytes.length != BYTES) {
      throw new IllegalArgumentException(
          "the store key has " + bytes.length + " bytes and needs " + BYTES + advice);
    }
    return new StoreKey(bytes);
  }

  public static StoreKey generate() {
    byte[] bytes = new byte[BYTES];
    new SecureRandom().nextBytes(bytes);
    return new StoreKey(bytes);
  }

  public Secret base64() {
    return new Secret(Base64.getEncoder().encodeToString(bytes));
  }

  byte[] bytes() {
    return bytes.clone();
  }

  @Override
  public String toString() {
    return "[store key]";
  }
}
