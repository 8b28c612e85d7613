package io.cardlane.payment.rules;

import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import java.time.Duration;
import java.time.Instant;

/** Keeps the time that an acquirer wants between two cancels or refunds of one payment. */
final class RefundGap {
  private RefundGap() {}

  /** The earliest time for the next one. */
  static Instant endsAt(Payment payment) {
    Duration gap = payment.binding().refundGap();
    Instant end = Instant.EPOCH;
    for (OperationRecord each : payment.operations()) {
      if (gap != null && each.kind() != OperationKind.CAPTURE && each.attempt().isDecided()) {
        end = Moment.later(end, each.attempt().since().plus(gap));
      }
    }
    return end;
  }

  static boolean isRunning(Change change) {
    return endsAt(change.payment()).isAfter(change.now());
  }
}
