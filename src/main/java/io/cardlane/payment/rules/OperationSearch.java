package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a send that the books lack: one that was proved absent, or that a restore has lost.
 *
 * @param beforeSending it is the last look before the operation is sent, and not part of its watch
 */
record OperationSearch(Binding binding, Operation operation, BooksMark mark, boolean beforeSending)
    implements AcquirerCall {
  /** Whether an unsent operation must be looked for once more before it may leave. */
  static boolean isNeededBefore(Change change, OperationRecord operation) {
    boolean mayExist =
        operation.watch() != null
            || (change.followsRestore() && operation.kind() == OperationKind.REFUND);
    return mayExist
        && !OperationCall.isSafeToRepeat(change, operation)
        && !operation.wasJustSeenAbsent(change.now());
  }

  static OperationSearch before(Change change, OperationRecord operation) {
    return of(change, operation, true);
  }

  /** The watch's next look; null once the watch is over. */
  static @Nullable OperationSearch watch(Change change, OperationRecord operation) {
    Schedule watch = requireNonNull(operation.watch());
    if (watch.isOlderThanADay(change.moment())) {
      operation.watch(null);
      return null;
    }
    operation.watch(watch.at(change.moment().leaseEnd()));
    return of(change, operation, false);
  }

  private static OperationSearch of(
      Change change, OperationRecord operation, boolean beforeSending) {
    Payment payment = change.payment();
    return new OperationSearch(
        payment.binding(),
        Descriptions.twin(change, operation),
        BooksMark.of(payment),
        beforeSending);
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return AcquirerCall.absentIfUnsupported(adapter.lookUp(caller, operation));
  }

  @Override
  public void take(Change change, Outcome found) {
    Payment payment = change.payment();
    OperationRecord stored = payment.operation(operation.reference()).orElse(null);
    if (stored == null) {
      return;
    }
    Schedule watch = stored.watch();
    if (watch != null) {
      stored.watch(watch.postponed(change.moment()));
    }
    if (!mark.fits(payment)) {
      return;
    }
    Outcome outcome = Findings.inOurCurrency(change, found);
    Receipt receipt = Findings.receipt(outcome);
    boolean anothers =
        stored.kind() == OperationKind.REFUND
            && (operation.charge().claimedIds().contains(receipt.id())
                || Ownership.conflict(change, stored, receipt) != null);
    if (Findings.isFinding(outcome) && !anothers) {
      takeFinding(change, stored, outcome);
    } else if (outcome instanceof Outcome.Absent || stored.attempt().absenceDeclared()) {
      stored.seenAbsent(change.now());
      Schedule retry = payment.undoRetry();
      if (beforeSending && stored.isOwn() && retry != null) {
        payment.retryUndo(retry.at(change.now()));
      }
    } else if (beforeSending) {
      OperationResults.postponeIfOwn(change, stored);
    } else {
      // This look-up cannot tell one send from another, but the totals can.
      payment.totalsCheck().request(change.moment());
    }
  }

  private static void takeFinding(Change change, OperationRecord stored, Outcome finding) {
    if (stored.attempt().sends() == 0 && !stored.isOwn() && Findings.isAlive(finding)) {
      change.raise(Alert.REFUND_AMBIGUOUS, afterRestore(stored.amount()));
    }
    OperationResults.takeFound(change, stored, finding);
  }

  static String afterRestore(Money amount) {
    return "after a restore, a refund that the acquirer had already made was taken as the answer to a request; if that request was new, "
        + amount
        + " is still owed";
  }
}
