package io.cardlane.reconcile.statement;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.Currency;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An amount as a cell has it. A mistake is an IllegalArgumentException with a message for the user.
 *
 * @param digits with their points and commas
 * @param unit a currency's sign or code, or nothing
 */
record WrittenAmount(String digits, boolean negative, String unit) {
  private static final String SIGN = "[-+(\u2212\u2013]?";
  private static final String UNIT = "([A-Za-z]{0,3}\\p{Sc}|[A-Za-z]{3})?";
  private static final Pattern AMOUNT =
      Pattern.compile(SIGN + UNIT + SIGN + "([\\d.,]{0,40}\\d)" + UNIT + "[-)]?");
  private static final Pattern EXPONENT = Pattern.compile(SIGN + "[\\d.,]+[eE][-+]?\\d+");
  private static final CharMatcher GAPS = CharMatcher.whitespace().or(CharMatcher.anyOf("'’"));
  private static final CharMatcher MINUS = CharMatcher.anyOf("-(\u2212\u2013");
  private static final Pattern EITHER_MARK = Pattern.compile("\\d+|[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern WITH_POINT =
      Pattern.compile("(\\d*|[1-9]\\d{0,2}(,\\d{2,3})*,\\d{3})(\\.\\d+)?");
  private static final Pattern WITH_COMMA =
      Pattern.compile("(\\d*|[1-9]\\d{0,2}(\\.\\d{3})+)(,\\d+)?");

  static WrittenAmount of(String cell) {
    Matcher parts = AMOUNT.matcher(GAPS.removeFrom(cell));
    if (!parts.matches() && EXPONENT.matcher(cell).matches()) {
      throw new IllegalArgumentException(
          Cells.quoted(cell)
              + " has an exponent, so a spreadsheet may have rounded it; format the column as a number");
    }
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          cell.isEmpty() ? "the amount is empty" : Cells.quoted(cell) + " is not an amount");
    }
    String unit = parts.group(1) == null ? parts.group(3) : parts.group(1);
    return new WrittenAmount(parts.group(2), MINUS.matchesAnyOf(cell), unit == null ? "" : unit);
  }

  /** The decimal mark that this amount proves; null if it reads with either, as 1.234 does. */
  @Nullable Character decimalMark() {
    if (EITHER_MARK.matcher(digits).matches()) {
      return null;
    }
    return WITH_POINT.matcher(digits).matches() ? '.' : ',';
  }

  /**
   * Without its sign.
   *
   * @param mark null if no amount in the file proves one
   */
  BigDecimal value(@Nullable Character mark, Currency currency) {
    if (unit.length() == 3
        && CharMatcher.forPredicate(Character::isLetter).matchesAllOf(unit)
        && !unit.equalsIgnoreCase(currency.getCurrencyCode())) {
      throw new IllegalArgumentException(
          "the amount is in " + unit + ", and the row in " + currency);
    }
    if (mark == null && !CharMatcher.inRange('0', '9').matchesAllOf(digits)) {
      throw new IllegalArgumentException(
          Cells.quoted(digits)
              + " may have decimals or thousands; say which with --decimal-mark point or comma");
    }
    boolean comma = mark != null && mark == ',';
    if (!(comma ? WITH_COMMA : WITH_POINT).matcher(digits).matches()) {
      throw new IllegalArgumentException(
          Cells.quoted(digits)
              + " is not an amount with a decimal "
              + (comma ? "comma" : "point")
              + ", as this file's amounts are");
    }
    return new BigDecimal(
        comma ? digits.replace(".", "").replace(',', '.') : digits.replace(",", ""));
  }
}
