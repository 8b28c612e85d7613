package io.cardlane.payment.state;

import io.cardlane.model.Money;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;

/** What a payment's partial cancels add up to, in minor units: one sum for each possible unit. */
public record CancelledAmount(long least, long most) {
  static final CancelledAmount NOTHING = new CancelledAmount(0, 0);

  /** One Gateway uses one unit, so a value that shows its unit shows that of the others too. */
  static CancelledAmount of(
      List<BigDecimal> values, CancelUnit setting, Money whole, long settled) {
    long asMajor = 0;
    long asMinor = 0;
    for (BigDecimal value : values) {
      asMajor += minorUnits(value, unitShownBy(value, whole) != CancelUnit.MINOR, whole);
      asMinor += minorUnits(value, unitShownBy(value, whole) == CancelUnit.MAJOR, whole);
    }
    CancelUnit unit = unit(values, setting, whole);
    long rest = whole.minorUnits() - settled;
    if (unit == CancelUnit.MAJOR || (unit == CancelUnit.EITHER && asMajor == rest)) {
      return new CancelledAmount(asMajor, asMajor);
    }
    return new CancelledAmount(
        asMinor, unit == CancelUnit.MINOR || asMinor == rest ? asMinor : asMajor);
  }

  /** Whether this value, after those, asks for the whole payment. */
  static boolean isWhole(
      BigDecimal value, List<BigDecimal> earlier, CancelUnit setting, Money whole) {
    int againstMajor = value.compareTo(whole.amount());
    return value.compareTo(BigDecimal.valueOf(whole.minorUnits())) >= 0
        || switch (unit(earlier, setting, whole)) {
          case MAJOR -> againstMajor >= 0;
          case MINOR -> againstMajor >= 0 && hasFraction(value);
          case EITHER -> againstMajor == 0 || (againstMajor > 0 && hasFraction(value));
        };
  }

  public boolean isCertain() {
    return least == most;
  }

  private static CancelUnit unit(List<BigDecimal> values, CancelUnit setting, Money whole) {
    return Stream.concat(
            Stream.of(setting), values.stream().map(value -> unitShownBy(value, whole)))
        .filter(unit -> unit != CancelUnit.EITHER)
        .findFirst()
        .orElse(CancelUnit.EITHER);
  }

  private static CancelUnit unitShownBy(BigDecimal value, Money whole) {
    if (hasFraction(value)) {
      return CancelUnit.MAJOR;
    }
    return value.compareTo(whole.amount()) < 0 ? CancelUnit.EITHER : CancelUnit.MINOR;
  }

  private static boolean hasFraction(BigDecimal value) {
    return value.stripTrailingZeros().scale() > 0;
  }

  private static long minorUnits(BigDecimal value, boolean major, Money whole) {
    return (major ? value.movePointRight(whole.amount().scale()) : value).longValueExact();
  }
}
