package io.cardlane.payment.rules;

import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.Payment;
import java.util.List;

/** Tells whether a reading of the acquirer's books still speaks of the payment as it now stands. */
record BooksMark(int sends, List<AcquirerSide.Entry> entries) {
  static BooksMark of(Payment payment) {
    int sends = payment.operations().stream().mapToInt(each -> each.attempt().sends()).sum();
    return new BooksMark(sends + payment.operations().size(), payment.acquirer().entries());
  }

  boolean fits(Payment payment) {
    return !payment.isBusy() && equals(of(payment));
  }
}
