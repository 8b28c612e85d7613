package io.cardlane.sandbox;

import java.util.concurrent.ThreadLocalRandom;

/** Made-up identifiers. They guard test data on loopback, and must not block an event loop. */
final class RandomIds {
  private RandomIds() {}

  static String hex(int length) {
    return draw("0123456789abcdef", length);
  }

  static String upperHex(int length) {
    return draw("0123456789ABCDEF", length);
  }

  static String digits(int length) {
    return draw("123456789", 1) + draw("0123456789", length - 1);
  }

  private static String draw(String alphabet, int length) {
    char[] id = new char[length];
    for (int i = 0; i < length; i++) {
      id[i] = alphabet.charAt(ThreadLocalRandom.current().nextInt(alphabet.length()));
    }
    return new String(id);
  }
}
