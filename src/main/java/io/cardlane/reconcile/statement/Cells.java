package io.cardlane.reconcile.statement;

import com.google.common.base.CharMatcher;
import io.cardlane.model.CardNumbers;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Reads the text of cells. A mistake is an IllegalArgumentException with a message for the user.
 */
final class Cells {
  private static final CharMatcher BLANK =
      CharMatcher.whitespace().or(CharMatcher.anyOf("\uFEFF\u200B\u200E\u200F\u001A\0"));
  private static final CharMatcher SPELLED = CharMatcher.forPredicate(Character::isLetterOrDigit);
  private static final Pattern ROUNDED = Pattern.compile("\\d([.,]\\d+)?[eE]\\+\\d+");
  private static final Pattern WHOLE_NUMBER = Pattern.compile("\\d+[.,]0+");
  private static final int LONGEST_ID = 200;
  private static final int LONGEST_QUOTE = 40;

  private Cells() {}

  /** Without the marks by which spreadsheets keep a cell as text. */
  static String text(String cell) {
    String text = BLANK.trimFrom(cell);
    if (text.length() > 2 && text.startsWith("=\"") && text.endsWith("\"")) {
      return text.substring(2, text.length() - 1);
    }
    return text.startsWith("'") ? CharMatcher.is('\'').trimFrom(text) : text;
  }

  /** A heading or a word, with no case, accents, spaces or punctuation. */
  static String key(String text) {
    return SPELLED.retainFrom(
        Normalizer.normalize(text, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT));
  }

  static String id(String text) {
    if (ROUNDED.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "a spreadsheet has rounded the id to "
              + quoted(text)
              + "; use the file as the acquirer gave it");
    }
    if (text.length() > LONGEST_ID) {
      throw new IllegalArgumentException("an id has over " + LONGEST_ID + " characters");
    }
    return WHOLE_NUMBER.matcher(text).matches() ? text.replaceFirst("[.,].*", "") : text;
  }

  /** For a message. A cell in the wrong column could be a card's number. */
  static String quoted(String text) {
    String masked = CardNumbers.mask(text);
    return "'"
        + (masked.length() > LONGEST_QUOTE ? masked.substring(0, LONGEST_QUOTE) + "…" : masked)
        + "'";
  }
}
