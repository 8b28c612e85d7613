package io.cardlane.review;

import java.util.Locale;
import java.util.regex.Pattern;

/** Keeps users' text from becoming anything else where it is written. */
public final class Escapes {
  private static final Pattern BREAKS = Pattern.compile("[\\t\\n\\r]+");
  private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");
  private static final Pattern FORMULA =
      Pattern.compile("(^|[,;])([\\s\\p{Z}\"]*[-=+@\\uFF1D\\uFF0B\\uFF0D\\uFF20])");

  private Escapes() {}

  /** One line, in which terminal codes and direction overrides show as their numbers. */
  public static String line(String text) {
    return UNSEEN
        .matcher(BREAKS.matcher(text).replaceAll(" "))
        .replaceAll(found -> "[U+%04X]".formatted(found.group().codePointAt(0)));
  }

  /** A code span, where Markdown sees no link, mention or tag. */
  static String markdown(String text) {
    String plain = line(text).replace('`', '\'');
    return plain.isBlank() ? "none" : "`" + plain + "`";
  }

  /** A quoted cell that is no formula, even where the spreadsheet splits it at a semicolon. */
  public static String csv(String text) {
    return '"' + FORMULA.matcher(line(text)).replaceAll("$1'$2").replace("\"", "\"\"") + '"';
  }

  /** "1 entry", "2 entries". */
  public static String count(long count, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? one : many);
  }
}
