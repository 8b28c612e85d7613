package io.cardlane.console;

import io.cardlane.payment.PaymentView;
import java.util.Set;

/** A payment with the actions that make sense for it now. */
record PaymentPage(PaymentView payment, String notice) {
  private static final Set<String> AWAITED = Set.of("unknown", "pending");

  boolean resolvable() {
    return AWAITED.contains(payment.status())
        || payment.operations().stream()
            .anyMatch(operation -> AWAITED.contains(operation.status()));
  }

  boolean alerted() {
    return payment.concerns().stream().anyMatch(concern -> !concern.code().equals("unknown"));
  }

  boolean decidable() {
    return resolvable() || alerted();
  }

  boolean decided() {
    return payment.status().equals("approved") || payment.status().equals("denied");
  }
}
