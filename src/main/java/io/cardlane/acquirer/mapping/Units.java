package io.cardlane.acquirer.mapping;

import java.util.Currency;
import java.util.Map;

/**
 * How many decimals this acquirer leaves implied in minor units, where that is not ISO's number.
 */
record Units(Map<Currency, Integer> exceptions) {
  static final Units ISO = new Units(Map.of());

  int decimals(Currency currency) {
    return exceptions.getOrDefault(currency, Math.max(0, currency.getDefaultFractionDigits()));
  }
}
