package io.cardlane.payment.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.OperationKind;
import java.nio.ByteBuffer;
import java.util.Locale;

/**
 * Makes our references: 16 capital letters and digits, which every acquirer takes. They follow from
 * the request alone, so one that is repeated after a restore meets the acquirer's own guard.
 * Changing how they are made would end that for the payments of earlier versions.
 */
public final class References {
  private static final int RADIX = 36;
  private static final int LETTERS = 26;
  private static final long SEVEN_PLACES = 78_364_164_096L;
  private static final long EIGHT_PLACES = SEVEN_PLACES * RADIX;

  private References() {}

  public static String ofPayment(PaymentKey key) {
    return from(key.merchant(), key.paymentId());
  }

  /**
   * @param cause the first request's id, or what else led to the operation
   */
  public static String ofOperation(
      PaymentKey key, OperationKind kind, String cause, int tryNumber) {
    return from(key.merchant(), key.paymentId(), kind.label(), cause, Integer.toString(tryNumber));
  }

  private static String from(String... parts) {
    Hasher hasher = Hashing.sha256().newHasher();
    for (String part : parts) {
      hasher.putInt(part.length()).putString(part, UTF_8);
    }
    ByteBuffer digest = ByteBuffer.wrap(hasher.hash().asBytes());
    // A letter comes first, so that no reference can be taken for a card number.
    char letter = (char) ('A' + Math.floorMod(digest.getLong(), LETTERS));
    return letter + places(digest.getLong(), SEVEN_PLACES) + places(digest.getLong(), EIGHT_PLACES);
  }

  private static String places(long value, long range) {
    return Long.toString(range + Math.floorMod(value, range), RADIX)
        .substring(1)
        .toUpperCase(Locale.ROOT);
  }
}
