package io.cardlane.yaml;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads values as people type them. Each method throws {@link IllegalArgumentException} with a
 * message that follows the value's name and never repeats the value, which may be a secret.
 */
public final class Scalars {
  private static final Pattern AMOUNT_OF_TIME =
      Pattern.compile("\\s*(\\d{1,10}(?:[.,]\\d{1,6})?)\\s*([a-z]+)");
  private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)(?:[Tt ]\\d\\d?:.*)?");
  private static final Pattern YEAR_LAST = Pattern.compile("(\\d\\d?)[-/.](\\d\\d?)[-/.](\\d{4})");
  private static final String NO_DURATION =
      "must be a duration with its unit, such as 500ms, 12s, 2m, 1h or 4d";
  private static final String NO_DATE = "must be a date of the calendar, written like 2026-12-31";

  private Scalars() {}

  public static int integer(String text, int min, int max) {
    String wrong = "must be a whole number from " + min + " to " + max;
    try {
      int value = Integer.parseInt(text.strip());
      if (value < min || value > max) {
        throw new IllegalArgumentException(wrong);
      }
      return value;
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(wrong + ", in digits alone");
    }
  }

  public static boolean bool(String text) {
    return switch (Spelling.fold(text)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> throw new IllegalArgumentException("must be true or false");
    };
  }

  public static <E extends Enum<E>> E choice(String text, Class<E> type) {
    StringJoiner valid = new StringJoiner(", ");
    for (E constant : type.getEnumConstants()) {
      if (Spelling.fold(constant.name()).equals(Spelling.fold(text))) {
        return constant;
      }
      valid.add(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    }
    throw new IllegalArgumentException("must be one of: " + valid);
  }

  /** Takes 12s, 1.5 s, 1,5s, 2 minutes, 1m30s and PT12S. */
  public static Duration duration(String text) {
    String plain = text.strip().toLowerCase(Locale.ROOT);
    try {
      Duration duration = plain.startsWith("p") ? Duration.parse(plain) : sum(plain);
      if (duration.isNegative()) {
        throw new IllegalArgumentException(NO_DURATION);
      }
      return duration;
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(NO_DURATION);
    }
  }

  /** Takes the year first, a month's English name, or a day and month that cannot be confused. */
  public static LocalDate date(String text) {
    String plain = text.strip();
    try {
      Matcher parts = YEAR_FIRST.matcher(plain);
      if (parts.matches()) {
        return LocalDate.of(number(parts, 1), number(parts, 2), number(parts, 3));
      }
      if (!parts.usePattern(YEAR_LAST).matches()) {
        return LocalDate.parse(plain.replace(",", "").replace('-', ' '), namedMonth());
      }
      int low = Math.min(number(parts, 1), number(parts, 2));
      int high = Math.max(number(parts, 1), number(parts, 2));
      if (high <= 12 && low != high) {
        throw new IllegalArgumentException(
            "could be day/month or month/day; write the date year first, like 2026-12-31");
      }
      return LocalDate.of(number(parts, 3), low, high);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(NO_DATE);
    }
  }

  private static DateTimeFormatter namedMonth() {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern("[d MMMM uuuu][d MMM uuuu][MMMM d uuuu][MMM d uuuu][uuuuMMdd]")
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  private static Duration sum(String text) {
    Matcher part = AMOUNT_OF_TIME.matcher(text);
    BigDecimal millis = BigDecimal.ZERO;
    do {
      if (!part.lookingAt()) {
        throw new IllegalArgumentException(NO_DURATION);
      }
      if (THOUSANDS.matcher(part.group(1)).matches()) {
        throw new IllegalArgumentException(
            "has a separator that could mark thousands or decimals; write it like 1500ms or 1.5s");
      }
      BigDecimal amount = new BigDecimal(part.group(1).replace(',', '.'));
      millis = millis.add(amount.multiply(BigDecimal.valueOf(millisIn(part.group(2)))));
      part.region(part.end(), text.length());
    } while (part.regionStart() < text.length());
    return Duration.ofMillis(millis.longValueExact());
  }

  private static long millisIn(String unit) {
    return switch (unit) {
      case "ms", "millis", "millisecond", "milliseconds" -> 1;
      case "s", "sec", "secs", "second", "seconds" -> 1000;
      case "m", "min", "mins", "minute", "minutes" -> 60_000;
      case "h", "hr", "hrs", "hour", "hours" -> 3_600_000;
      case "d", "day", "days" -> 86_400_000;
      default -> throw new IllegalArgumentException(NO_DURATION);
    };
  }

  private static int number(Matcher parts, int group) {
    return Integer.parseInt(parts.group(group));
  }
}
