package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.SpareCharge;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cancellation: it counts at once, and succeeds only when what it cancels has gone back. */
public final class CancelRule implements RequestRule<OperationAnswer> {
  private static final OperationAnswer SETTLED =
      new OperationAnswer.Manual("That money is settled: refund it instead");
  private static final OperationAnswer UNCONFIRMED =
      new OperationAnswer.Failed(
          "awaiting-acquirer",
          "The acquirer has not yet confirmed that the money is released; Cardlane keeps trying");

  private final OperationRequest request;
  private final CancelUnit unit;

  public CancelRule(OperationRequest request, CancelUnit unit) {
    this.request = request;
    this.unit = unit;
  }

  @Override
  public NextStep<OperationAnswer> decide(Change change, RequestProgress progress) {
    if (!change.wasCreated() && request.namesAuthorization()) {
      change.announce(
          Alert.UNKNOWN_HOLD, "a cancel names an authorisation that is not in the ledger");
      return NextStep.answer(new OperationAnswer.Manual("This connector has no such payment"));
    }
    Payment payment = change.paymentOrNew();
    if (!payment.hasTerms()) {
      cancelRest(change);
      return NextStep.answer(cancelled(payment));
    }
    // Whether the Gateway hears of that settlement decides what there is to cancel.
    if (payment
        .gateway()
        .confirmation(OperationKind.CAPTURE, told -> told.delivery().isBeingWritten(change.now()))
        .isPresent()) {
      return progress.waitOr(OperationRule.IN_PROGRESS);
    }
    BigDecimal value = request.value();
    Amounts amounts = change.amounts();
    boolean allCancelled = amounts.open() == 0 && amounts.settled() == 0;
    return value == null
            || allCancelled
            || payment.gateway().isWholeCancel(value, unit, payment.terms().amount())
        ? cancelWhole(change, progress)
        : new PartialCancelRule(request, unit).decide(change, progress, value);
  }

  @Override
  public OperationAnswer withoutLedger(@Nullable Payment stored) {
    return OperationAnswer.Failed.NO_LEDGER;
  }

  @Override
  public boolean needsClosing(OperationAnswer decided, boolean written) {
    return request.value() != null && !(decided instanceof OperationAnswer.Failed);
  }

  @Override
  public void close(Change change, long number, @Nullable OperationAnswer written) {
    change
        .payment()
        .gateway()
        .endAnswer(number, written != null && !(written instanceof OperationAnswer.Failed));
  }

  private NextStep<OperationAnswer> cancelWhole(Change change, RequestProgress progress) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    long settled = amounts.settled();
    warnIfSettlementInDoubt(change);
    if (settled > 0 && settled >= amounts.asked()) {
      return NextStep.answer(SETTLED);
    }
    cancelRest(change);
    // With a value it asks for the settled part too. The rest is released all the same.
    return undo(
        change, progress, settled > 0 && request.value() != null ? SETTLED : cancelled(payment));
  }

  /** Gives back what the Gateway has finished with, and then the answer. */
  static NextStep<OperationAnswer> undo(
      Change change, RequestProgress progress, OperationAnswer answer) {
    Payment payment = change.payment();
    Comparison comparison = Comparison.of(payment);
    boolean aboutToAskAPerson =
        comparison.byHand()
            && !payment.undoneByHand()
            && !payment.hasOpen(Alert.MANUAL_REFUND_NEEDED);
    if (change.followsRestore() || aboutToAskAPerson) {
      TotalsCall.requireSince(change, progress.arrivedAt());
    }
    boolean unresolved =
        change.amounts().open() == 0
            ? payment.authorization().isOpen()
                || payment.isBusy()
                || payment.spareCharges().stream().anyMatch(SpareCharge::isAlive)
            : payment.has(own -> own.isOwn() && own.attempt().isOpen());
    if (!TotalsCall.isAwaited(payment) && comparison.undo() == null) {
      if (comparison.byHand()) {
        return NextStep.answer(new OperationAnswer.Manual("The money must be given back by hand"));
      }
      if (!unresolved) {
        return NextStep.answer(answer);
      }
    }
    List<Outcome> tries = progress.outcomes(OperationCall.class, call -> true);
    if (!tries.isEmpty() && tries.get(tries.size() - 1) instanceof Outcome.NotSent notSent) {
      return OperationRule.failure("acquirer-unavailable", notSent.reason());
    }
    return progress.outOfTime()
        ? NextStep.answer(UNCONFIRMED)
        : NextStep.call(next(change, progress));
  }

  private static @Nullable NextCall next(Change change, RequestProgress progress) {
    Payment payment = change.payment();
    payment.authorization().hurry(change.moment());
    payment.operations().forEach(operation -> operation.attempt().hurry(change.moment()));
    if (TotalsCall.isAwaited(payment)) {
      return TotalsCall.startIfDue(change);
    }
    Instant due = UndoRule.dueAt(payment);
    // The Gateway's asking cuts one pause short.
    boolean first =
        progress.results().stream().allMatch(result -> result.call() instanceof TotalsCall);
    return due != null && (first || !due.isAfter(change.now())) ? UndoRule.next(change) : null;
  }

  private static void cancelRest(Change change) {
    GatewaySide gateway = change.payment().gateway();
    if (!gateway.restCancelled()) {
      gateway.cancelRest();
      change.log("cancel", "received", null);
      Verdicts.cancel(change);
    }
  }

  static NextStep<OperationAnswer> refuseSettled(Change change) {
    warnIfSettlementInDoubt(change);
    return NextStep.answer(SETTLED);
  }

  private static void warnIfSettlementInDoubt(Change change) {
    change
        .payment()
        .gateway()
        .confirmation(OperationKind.CAPTURE, told -> told.delivery().isInDoubt())
        .ifPresent(
            told ->
                change.raise(
                    Alert.REQUEST_AMBIGUOUS,
                    "a cancel came after a crash hid whether the Gateway heard of a settlement; if it did not, "
                        + told.amount()
                        + " must go back"));
  }

  static OperationAnswer cancelled(Payment payment) {
    return new OperationAnswer.Done(payment.reference() + "-C", BigDecimal.ZERO, null, "Cancelled");
  }
}
