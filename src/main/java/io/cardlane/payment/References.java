package io.cardlane.payment;

import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Locale;

/** Makes our references: 16 capital letters and digits, which every acquirer takes. */
final class References {
  private static final int RADIX = 36;
  private static final long HALF = 2_821_109_907_456L; // 36 to the 8th
  private static final long START = Instant.parse("2025-01-01T00:00:00Z").toEpochMilli();
  private static final SecureRandom RANDOM = seeded();

  private References() {}

  /** The time comes first, so that an index on references grows at its end. */
  static String next(Instant now) {
    return (half(Math.floorMod(now.toEpochMilli() - START, HALF)) + half(RANDOM.nextLong(HALF)))
        .toUpperCase(Locale.ROOT);
  }

  private static String half(long value) {
    return Long.toString(HALF + value, RADIX).substring(1);
  }

  /** The default generator reads a device on every call, which an event loop must not. */
  private static SecureRandom seeded() {
    try {
      SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
      byte[] seed = new byte[20];
      new SecureRandom().nextBytes(seed);
      random.setSeed(seed);
      return random;
    } catch (NoSuchAlgorithmException missing) {
      throw new IllegalStateException(missing);
    }
  }
}
