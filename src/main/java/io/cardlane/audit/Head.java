package io.cardlane.audit;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A chain's newest record at some moment. Kept outside the database, it shows a cut-off tail. */
public record Head(String node, long sequence, String hash) {
  private static final Pattern FORM = Pattern.compile("(.+):(\\d{1,18}):(\\p{XDigit}{32})");

  /**
   * @throws IllegalArgumentException with a message for the operator
   */
  public static Head parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "a head is NODE:NUMBER:HASH, as the log prints it after \"audit head\"");
    }
    return new Head(
        parts.group(1), Long.parseLong(parts.group(2)), parts.group(3).toLowerCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return node + ":" + sequence + ":" + hash;
  }
}
