package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Makes the call that {@link Comparison} asks for, with or without the Gateway. */
final class UndoRule {
  private UndoRule() {}

  /** When the next call may leave; null if there is none, or something must end first. */
  static @Nullable Instant dueAt(Payment payment) {
    if (payment.isBusy()
        || TotalsCall.isAwaited(payment)
        || Comparison.of(payment).undo() == null) {
      return null;
    }
    Schedule retry = payment.undoRetry();
    Instant due = retry == null ? payment.createdAt() : retry.dueAt();
    // A settlement whose answer fails to leave is dropped, and with it the reason to undo.
    for (Confirmation told : payment.gateway().confirmations()) {
      due = Moment.later(due, told.delivery().writingUntil());
    }
    return Moment.later(due, RefundGap.endsAt(payment));
  }

  /** Call it only while {@link #dueAt} is set. Null if a reading or a gap must end first. */
  static @Nullable NextCall next(Change change) {
    if (RefundGap.isRunning(change)) {
      return null;
    }
    Payment payment = change.payment();
    Comparison.Undo undo = requireNonNull(Comparison.of(payment).undo());
    if (undo.kind() == OperationKind.REFUND) {
      // The merchant may have returned it by hand. Two leases leave time for one more look-up.
      TotalsCall.requireSince(change, change.now().minus(change.moment().lease().multipliedBy(2)));
    }
    if (TotalsCall.isAwaited(payment)) {
      return TotalsCall.startIfDue(change);
    }
    OperationRecord operation =
        payment
            .operation(
                old ->
                    old.isOwn()
                        && old.isLike(undo.kind(), undo.amount())
                        && old.is(CallState.UNSENT))
            .orElseGet(() -> OperationCall.add(change, undo.kind(), undo.amount(), null));
    if (!OperationSearch.isNeededBefore(change, operation)) {
      return OperationCall.start(change, operation, Extras.NONE);
    }
    Schedule retry = requireNonNullElse(payment.undoRetry(), Schedule.begin(change.moment()));
    payment.retryUndo(retry.at(change.moment().leaseEnd()));
    return OperationSearch.before(change, operation);
  }
}
