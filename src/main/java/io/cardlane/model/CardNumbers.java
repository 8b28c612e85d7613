package io.cardlane.model;

import java.util.regex.Pattern;

/** Recognises card numbers where none should be. */
public final class CardNumbers {
  private static final Pattern WHOLE = Pattern.compile("\\s*(?:\\d[ .-]?){12,19}\\s*");
  private static final Pattern WITHIN =
      Pattern.compile(
          "(?<!\\d)(?:\\d{13,19}|\\d{4}([ .-])\\d{4,6}\\1\\d{4,5}(?:\\1\\d{1,4}){0,2})(?!\\d)");

  private CardNumbers() {}

  /** No checksum is asked for: test cards and typing mistakes fail it and are still card data. */
  public static boolean isOne(String text) {
    return WHOLE.matcher(text).matches();
  }

  public static String mask(String text) {
    return WITHIN.matcher(text).replaceAll("[number]");
  }
}
