package io.cardlane.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** HMAC-SHA-256 over a list of values, cut to 128 bits and written in hex. */
public final class KeyedHash {
  private final SecretKeySpec key;
  private @Nullable Mac mac;

  public KeyedHash(byte[] key) {
    this.key = new SecretKeySpec(key, "HmacSHA256");
  }

  public synchronized String of(Object... values) {
    // Each value follows its length, so that no two lists read the same.
    StringBuilder text = new StringBuilder(512);
    for (Object value : values) {
      String part = value.toString();
      text.append(part.length()).append(':').append(part);
    }
    return HexFormat.of().formatHex(mac().doFinal(text.toString().getBytes(UTF_8)), 0, 16);
  }

  private Mac mac() {
    if (mac == null) {
      try {
        Mac fresh = Mac.getInstance(key.getAlgorithm());
        fresh.init(key);
        mac = fresh;
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }
    return mac;
  }
}
