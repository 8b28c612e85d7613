package io.cardlane.acquirer;

import io.cardlane.model.Secret;
import java.security.GeneralSecurityException;
import java.time.Instant;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** What signing a request and verifying a webhook are made of. */
public final class Signatures {
  private static final long WINDOW_SECONDS = 300;

  private Signatures() {}

  public static byte[] hmacSha256(byte[] key, byte[] message) {
    return hmac("HmacSHA256", key, message);
  }

  /**
   * @param algorithm the JDK's name, such as {@code HmacSHA512}
   * @throws IllegalArgumentException if the key is empty or there is no such algorithm
   */
  public static byte[] hmac(String algorithm, byte[] key, byte[] message) {
    try {
      Mac mac = Mac.getInstance(algorithm);
      mac.init(new SecretKeySpec(key, algorithm));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("cannot sign with " + algorithm, e);
    }
  }

  /** Compares in a time that does not depend on the expected value. */
  public static boolean match(String expected, String presented) {
    return new Secret(expected).matches(presented);
  }

  /** Whether a signed time lies within five minutes of now, on either side. */
  public static boolean isFresh(long epochSeconds, Instant now) {
    return epochSeconds >= now.getEpochSecond() - WINDOW_SECONDS
        && epochSeconds <= now.getEpochSecond() + WINDOW_SECONDS;
  }
}
