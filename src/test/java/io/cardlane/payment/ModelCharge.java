package io.cardlane.payment;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** One charge in a {@link ModelAcquirer}'s books, in cents. */
final class ModelCharge {
  String id;
  String reference;
  long amount;
  boolean declined;
  boolean unpaid;
  long held;
  long captured;
  long chargedBack;
  final Map<String, Long> refunds = new LinkedHashMap<>();

  /** The ids of the captures, by our reference. */
  final Map<String, String> captures = new HashMap<>();

  long refunded() {
    return refunds.values().stream().mapToLong(each -> each).sum();
  }

  long kept() {
    return captured - refunded() - chargedBack;
  }

  boolean isAlive() {
    return unpaid || held + kept() > 0;
  }

  @Override
  public String toString() {
    return "%s: %d held, %d captured, refunds %s".formatted(id, held, captured, refunds);
  }
}
