package io.cardlane.acquirer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.CardToken;
import java.net.URLEncoder;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fits a buyer's or a store's text to an acquirer's limits, and ids to URLs. */
public final class Text {
  private static final Pattern BLANKS = Pattern.compile("[\\p{Cc}\\p{Cs}\\p{Z}]+");
  private static final Pattern GRAPHEME = Pattern.compile("\\X");
  private static final Pattern MARKS = Pattern.compile("\\p{M}+");
  private static final Pattern NOT_PLAIN = Pattern.compile("[^A-Za-z0-9]+");
  private static final Pattern NOT_DIGITS = Pattern.compile("[^0-9]+");

  private Text() {}

  /** One line of at most this many UTF-16 units, never cut inside an emoji or before an accent. */
  public static String clip(String text, int limit) {
    // Defused first, because defusing makes a text longer.
    String line = CardToken.defuse(BLANKS.matcher(text).replaceAll(" ")).strip();
    if (line.length() <= limit) {
      return line;
    }
    Matcher character = GRAPHEME.matcher(line);
    int end = 0;
    while (character.find() && character.end() <= limit) {
      end = character.end();
    }
    return line.substring(0, end).strip();
  }

  /** ASCII letters, digits and single spaces, for a field that takes no special characters. */
  public static String plain(String text, int limit) {
    String unaccented =
        MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD)).replaceAll("");
    return clip(NOT_PLAIN.matcher(unaccented).replaceAll(" "), limit);
  }

  public static String digits(String text) {
    return NOT_DIGITS.matcher(text).replaceAll("");
  }

  /** Percent-encodes one path segment or one query value. */
  public static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20").replace("*", "%2A");
  }

  /** Sets a field unless its value is empty, which acquirers take for an invalid one. */
  public static void putIfAny(ObjectNode object, String name, String value) {
    if (!value.isEmpty()) {
      object.put(name, value);
    }
  }
}
