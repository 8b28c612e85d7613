package io.cardlane.ledger;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A payment as a query found it.
 *
 * @param id counts up in order of arrival
 * @param row null if it cannot be decrypted
 * @param problem why it cannot be used; null if it can
 * @param isSetAside whether the ledger knows of the problem already
 */
record StoredPayment(
    long id,
    PaymentKey key,
    @Nullable PaymentRow row,
    @Nullable String problem,
    boolean isSetAside) {
  boolean isNewlyUnreadable() {
    return problem != null && !isSetAside;
  }

  static List<PaymentRow> readable(List<StoredPayment> found) {
    return found.stream()
        .filter(each -> each.problem == null)
        .map(each -> requireNonNull(each.row))
        .toList();
  }
}
