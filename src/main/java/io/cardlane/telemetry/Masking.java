package io.cardlane.telemetry;

import io.cardlane.model.CardNumbers;
import io.cardlane.model.CardToken;
import java.util.regex.Pattern;

/** The last filter on text that leaves through a log or an alert. */
final class Masking {
  private static final int MAX_LENGTH = 8192;
  private static final Pattern TOKEN = Pattern.compile("(?i)(?:#|%23)vtex(?:#|%23)[\\w#%.-]*+");
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

  private Masking() {}

  /** One line with no card number, card token or control character. */
  static String clean(String text) {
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
