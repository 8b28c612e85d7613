package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.OperationRecord;
import java.time.Instant;

/** Asks what became of an operation that is unknown or pending, or is said to be made after all. */
record OperationLookUp(
    Binding binding, int send, Operation operation, Instant startedAt, boolean hadFailed)
    implements AcquirerCall {
  static OperationLookUp start(Change change, OperationRecord operation) {
    operation.attempt().startLookUp(change.moment());
    return new OperationLookUp(
        change.payment().binding(),
        operation.attempt().sends(),
        Descriptions.operation(change, operation, Extras.NONE),
        change.now(),
        operation.hasFailed());
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return adapter.lookUp(caller, operation);
  }

  @Override
  public LookUp provesAbsenceOf() {
    return LookUp.of(operation.kind());
  }

  @Override
  public void take(Change change, Outcome found) {
    OperationRecord stored = change.payment().operation(operation.reference()).orElse(null);
    if (stored == null || stored.attempt().sends() != send || stored.attempt().dueAt() == null) {
      return;
    }
    if (stored.hasFailed() && !hadFailed) {
      // The failure overtook this reply, so only the next look-up can overrule it.
      return;
    }
    Attempt attempt = stored.attempt();
    Outcome outcome = OperationResults.believed(change, stored, found);
    // An id that merely repeats the payment's cannot tell one refund from the next.
    boolean anothers =
        stored.kind() == OperationKind.REFUND
            && Ownership.idsOfOthers(change.payment(), stored)
                .contains(Findings.receipt(outcome).id());
    if (Findings.isFinding(outcome) && !anothers) {
      attempt.stopLookUps();
      OperationResults.takeFound(change, stored, outcome);
    } else if (attempt.isDecided()) {
      attempt.stopLookUps();
    } else if (outcome instanceof Outcome.Absent
        && binding.provesAbsence()
        && attempt.hasWaited(startedAt, binding)) {
      OperationResults.provedAbsent(change, stored, false);
    } else {
      attempt.lookUpFailed(false, change.moment());
    }
  }
}
