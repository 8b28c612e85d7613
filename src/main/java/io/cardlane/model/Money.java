package io.cardlane.model;

import java.math.BigDecimal;
import java.util.Currency;

/** An exact, non-negative amount, held at its currency's scale so that equal amounts are equal. */
public record Money(BigDecimal amount, Currency currency) implements Comparable<Money> {
  private static final int MAX_WHOLE_DIGITS = 14;

  /**
   * @throws IllegalArgumentException with a message for the sender; nothing is ever rounded
   */
  public Money {
    int decimals = Math.max(0, currency.getDefaultFractionDigits());
    if (amount.signum() < 0) {
      throw new IllegalArgumentException("the amount is negative");
    }
    if (amount.signum() > 0 && (long) amount.precision() - amount.scale() > MAX_WHOLE_DIGITS) {
      throw new IllegalArgumentException(
          "the amount has more than " + MAX_WHOLE_DIGITS + " digits");
    }
    if (amount.scale() > decimals && amount.stripTrailingZeros().scale() > decimals) {
      throw new IllegalArgumentException(
          "the amount has more decimals than " + currency + ", which has " + decimals);
    }
    amount = amount.setScale(decimals);
  }

  public static Money of(String amount, String currency) {
    return new Money(new BigDecimal(amount), Currency.getInstance(currency));
  }

  public static Money zero(Currency currency) {
    return new Money(BigDecimal.ZERO, currency);
  }

  /** The amount in ISO 4217 minor units. */
  public long minorUnits() {
    return minorUnits(amount.scale());
  }

  /**
   * The amount for an acquirer that gives this currency its own number of decimals.
   *
   * @throws ArithmeticException if that would round
   */
  public long minorUnits(int decimals) {
    return amount.movePointRight(decimals).longValueExact();
  }

  public Money plus(Money other) {
    return new Money(amount.add(same(other)), currency);
  }

  /** What is left after taking the other away, and never less than zero. */
  public Money minus(Money other) {
    return new Money(amount.subtract(same(other)).max(BigDecimal.ZERO), currency);
  }

  public boolean isZero() {
    return amount.signum() == 0;
  }

  public boolean exceeds(Money other) {
    return compareTo(other) > 0;
  }

  @Override
  public int compareTo(Money other) {
    return amount.compareTo(same(other));
  }

  @Override
  public String toString() {
    return amount.toPlainString() + " " + currency;
  }

  private BigDecimal same(Money other) {
    if (!currency.equals(other.currency)) {
      throw new IllegalArgumentException(other.currency + " is not " + currency);
    }
    return other.amount;
  }
}
