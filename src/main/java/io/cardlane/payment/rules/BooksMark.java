package io.cardlane.payment.rules;

import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import java.util.List;

/** Tells whether a reading of the acquirer's books still speaks of the payment as it now stands. */
record BooksMark(int sends, long failures, List<AcquirerSide.Entry> entries) {
  static BooksMark of(Payment payment) {
    int sends = payment.operations().stream().mapToInt(each -> each.attempt().sends()).sum();
    long failures = payment.operations().stream().filter(OperationRecord::hasFailed).count();
    return new BooksMark(
        sends + payment.operations().size(), failures, payment.acquirer().entries());
  }

  boolean fits(Payment payment) {
    return !payment.isBusy() && equals(of(payment));
  }
}
