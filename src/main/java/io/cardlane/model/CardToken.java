package io.cardlane.model;

import java.util.regex.Pattern;

/** A placeholder that Secure Proxy swaps for card data. It is opaque and lives for one request. */
public final class CardToken {
  private static final Pattern MARK =
      Pattern.compile("(#|%23)vtex(?=#|%23)", Pattern.CASE_INSENSITIVE);

  private final String placeholder;

  public CardToken(String placeholder) {
    this.placeholder = placeholder;
  }

  /** Whether the text holds a placeholder's mark, plain or percent-encoded. */
  public static boolean appearsIn(String text) {
    return (text.indexOf('#') >= 0 || text.indexOf('%') >= 0) && MARK.matcher(text).find();
  }

  /** Breaks the mark, so that Secure Proxy cannot swap a buyer's text for card data. */
  public static String defuse(String text) {
    return appearsIn(text) ? MARK.matcher(text).replaceAll("$1 vtex ") : text;
  }

  /** Call only where a secure call's bytes are made. */
  public String reveal() {
    return placeholder;
  }

  @Override
  public String toString() {
    return "[card token]";
  }
}
