package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends a capture, cancel or refund. */
record OperationCall(Binding binding, int send, Operation operation, boolean isForTheGateway)
    implements AcquirerCall {
  /**
   * Adds an operation that is not yet sent.
   *
   * @param requestId null for one of Cardlane's own
   */
  static OperationRecord add(
      Change change, OperationKind kind, Money amount, @Nullable String requestId) {
    Payment payment = change.payment();
    int tries = 0;
    int refusals = 0;
    for (OperationRecord old : List.copyOf(payment.operations())) {
      boolean sameCause = old.kind() == kind && Objects.equals(old.origin().requestId(), requestId);
      if (sameCause) {
        tries = Math.max(tries, old.origin().tryNumber());
      }
      if (old.isLike(kind, amount)) {
        refusals = old.is(CallState.DECLINED) ? old.origin().earlierRefusals() + 1 : 0;
        // The timeline keeps such a refusal; a day of retries must not pile up here.
        if (sameCause && refusals > 0 && old.attempt().id() == null && old.watch() == null) {
          payment.remove(old);
        }
      }
    }
    String cause = requestId == null ? "own " + amount : "request " + requestId;
    OperationRecord operation =
        new OperationRecord(
            References.ofOperation(change.key(), kind, cause, tries + 1),
            kind,
            amount,
            new OperationRecord.Origin(requestId, tries + 1, refusals));
    payment.add(operation);
    return operation;
  }

  static OperationCall start(Change change, OperationRecord operation, Extras extras) {
    int send = operation.attempt().send(change.moment());
    return new OperationCall(
        change.payment().binding(),
        send,
        Descriptions.operation(change, operation, extras),
        !operation.isOwn());
  }

  /** Whether sending it again cannot double it, whatever became of the earlier sends. */
  static boolean isSafeToRepeat(Change change, OperationRecord operation) {
    Binding binding = change.payment().binding();
    // With nothing captured a second cancel finds nothing to undo, and no look-up will ever
    // allow a fresh one.
    boolean harmless =
        operation.kind() == OperationKind.CANCEL
            && !binding.provesAbsence()
            && change.amounts().captured() == 0;
    return (binding.idempotentOperations() || harmless)
        && operation.attempt().keyIsAlive(change.now());
  }

  @Override
  public String step() {
    return operation.kind().label();
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return adapter.perform(caller, operation);
  }

  @Override
  public KnownLookUp lookUpOfSuccess() {
    return new KnownLookUp(
        LookUp.of(operation.kind()), (adapter, caller) -> adapter.lookUp(caller, operation));
  }

  @Override
  public void take(Change change, Outcome reply) {
    OperationRecord stored = change.payment().operation(operation.reference()).orElse(null);
    if (stored == null) {
      // A newer try has replaced it, so only the totals can place what it did.
      change.payment().totalsCheck().request(change.moment());
      return;
    }
    Attempt attempt = stored.attempt();
    Outcome outcome =
        OperationResults.believed(
            change,
            stored,
            stored.kind() == OperationKind.CANCEL ? reply : Findings.ofResend(attempt, reply));
    if (outcome instanceof Outcome.Approved success && wasTakenBack(change, stored, success)) {
      change.payment().totalsCheck().request(change.moment());
    } else if (Findings.isAlive(outcome)
        || (Findings.isFinding(outcome) && send == attempt.sends())) {
      OperationResults.take(change, stored, outcome);
    } else if (!Findings.isFinding(outcome)) {
      attempt.takeFailure(send, outcome, change.moment());
      if (attempt.is(CallState.UNSENT)) {
        OperationResults.postponeIfOwn(change, stored);
      }
    }
  }

  /** Whether a failure that overtook this reply is that of the very success that it tells of. */
  private boolean wasTakenBack(Change change, OperationRecord stored, Outcome.Approved success) {
    String id = Ownership.idOf(change.payment(), success.receipt());
    String failed = Ownership.idOf(change.payment(), stored.attempt().receipt());
    if (id == null || failed == null) {
      return stored.is(CallState.TAKEN_BACK)
          || (stored.is(CallState.DECLINED) && binding.idempotentOperations());
    }
    return stored.hasFailed() && id.equals(failed);
  }
}
