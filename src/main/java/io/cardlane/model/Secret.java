package io.cardlane.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Text that must not be printed. It is no record, which would hand its value to a serializer. */
public final class Secret {
  private final String value;

  public Secret(String value) {
    this.value = value;
  }

  /** Call only where wire bytes or ciphertext are made. */
  public String reveal() {
    return value;
  }

  /** Compares in a time that does not depend on this secret. */
  public boolean matches(String candidate) {
    return MessageDigest.isEqual(candidate.getBytes(UTF_8), value.getBytes(UTF_8));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Secret secret && matches(secret.value);
  }

  @Override
  public int hashCode() {
    return value.hashCode();
  }

  @Override
  public String toString() {
    return "[secret]";
  }
}
