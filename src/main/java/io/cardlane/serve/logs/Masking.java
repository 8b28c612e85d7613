package io.cardlane.serve.logs;

import io.cardlane.model.CardNumbers;
import io.cardlane.model.CardToken;
import java.util.regex.Pattern;

/** The last filter on text that leaves through a log, an alert or a span. */
public final class Masking {
  private static final int MAX_LENGTH = 8192;
  private static final Pattern TOKEN = Pattern.compile("(?i)(?:#|%23)vtex(?:#|%23)[\\w#%.-]*+");
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  /** A run of digits in a VTEX id is no card number, and operators search for the whole id. */
  private static final Pattern VTEX_ID =
      Pattern.compile("(?=.*[A-Fa-f])\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}");

  private Masking() {}

  /** As {@link #clean}, but a payment's id stays whole. */
  public static String field(String name, String value) {
    return name.equals("paymentId") && VTEX_ID.matcher(value).matches() ? value : clean(value);
  }

  /** One line with no card number, card token or control character. */
  public static String clean(String text) {
    String masked =
        CardNumbers.mask(
            CardToken.appearsIn(text) ? TOKEN.matcher(text).replaceAll("[card token]") : text);
    // Cut only after masking, since half a card number would no longer be recognised.
    String cut = masked.length() > MAX_LENGTH ? masked.substring(0, MAX_LENGTH) + "..." : masked;
    return CONTROL
        .matcher(cut)
        .replaceAll(found -> "\\\\u%04x".formatted(found.group().codePointAt(0)));
  }
}
