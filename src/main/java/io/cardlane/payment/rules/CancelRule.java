package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.CancelledAmount;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.PartialCancel;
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
        : cancelPart(change, progress, value);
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

  private NextStep<OperationAnswer> cancelPart(
      Change change, RequestProgress progress, BigDecimal value) {
    Payment payment = change.payment();
    GatewaySide gateway = payment.gateway();
    Amounts amounts = change.amounts();
    if (value.signum() == 0) {
      change.raise(
          Alert.REQUEST_AMBIGUOUS,
          "a cancel for a value of zero came, and nothing was released for it");
      return NextStep.answer(new OperationAnswer.Manual("A value of zero cancels nothing"));
    }
    RefusedException.unlessMoney(value.remainder(BigDecimal.ONE), payment.terms());
    CancelledAmount sum =
        gateway.cancelledWith(value, unit, payment.terms().amount(), amounts.settled());
    long unsettled = amounts.asked() - amounts.settled();
    boolean fits = !gateway.restCancelled() && sum.least() <= unsettled;
    List<PartialCancel> equal =
        gateway.partialCancels().stream().filter(old -> old.value().compareTo(value) == 0).toList();
    PartialCancel repeated = equal.stream().filter(this::isMine).findFirst().orElse(null);
    if (repeated == null && !equal.isEmpty()) {
      PartialCancel earlier =
          equal.stream()
              .filter(old -> !old.delivery().isReported())
              .findFirst()
              .orElse(equal.get(0));
      if (fits && isBeingAnswered(earlier, change.now())) {
        return progress.waitOr(OperationRule.IN_PROGRESS);
      }
      repeated = !fits || isRepeat(change, earlier, sum.most() <= unsettled) ? earlier : null;
    }
    if (repeated == null && !fits) {
      return amounts.settled() == 0 ? cancelTooMuch(change) : refuseSettled(change);
    }
    if (repeated == null && OperationRule.hasTooManyAnswers(payment)) {
      return OperationRule.tooMany();
    }
    return answerPart(change, progress, record(change, progress, value, repeated));
  }

  /**
   * Whether an equal cancel under a new id, with room for both, is a retry and not a second part.
   */
  private boolean isRepeat(Change change, PartialCancel earlier, boolean fitsInEitherUnit) {
    Delivery delivery = earlier.delivery();
    GatewayMode mode = change.payment().terms().mode();
    if (!delivery.mayBeReported() || mode == GatewayMode.HOLD) {
      return true;
    }
    if (mode == GatewayMode.PARTIAL && delivery.isReported() && fitsInEitherUnit) {
      return false;
    }
    change.raise(
        Alert.REQUEST_AMBIGUOUS,
        "cancel %s was taken for a repeat of %s; if it was a second part, that part is not released"
            .formatted(request.requestId(), earlier.requestId()));
    return true;
  }

  private PartialCancel record(
      Change change, RequestProgress progress, BigDecimal value, @Nullable PartialCancel repeated) {
    GatewaySide gateway = change.payment().gateway();
    if (repeated != null && repeated.delivery().isReported()) {
      gateway.readCancelsIn(unit);
      return repeated;
    }
    Delivery delivery = repeated == null ? new Delivery() : repeated.delivery();
    Instant until =
        Moment.later(progress.deadline(), repeated == null ? null : repeated.awaitedUntil());
    PartialCancel cancel = new PartialCancel(request.requestId(), value, until, delivery);
    gateway.put(cancel, repeated);
    gateway.readCancelsIn(unit);
    if (repeated == null) {
      change.log("cancel", "partial", "for a value of " + value.toPlainString());
    }
    return cancel;
  }

  private NextStep<OperationAnswer> answerPart(
      Change change, RequestProgress progress, PartialCancel cancel) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    NextStep<OperationAnswer> decision;
    if (amounts.isRestCancelled()) {
      Verdicts.cancel(change);
      decision = undo(change, progress, cancelled(payment));
    } else if (amounts.cancelled().isCertain()) {
      decision = undo(change, progress, partlyCancelled(payment, cancel));
    } else if (amounts.awaitingSettlement() > 0
        || amounts.cancelled().most() > amounts.asked() - amounts.settled()) {
      String doubt = "value may be in cents or in whole units; payments.cancelUnit says which";
      if (amounts.awaitingSettlement() == 0) {
        change.raise(Alert.REQUEST_AMBIGUOUS, "a cancel may be for settled money: its " + doubt);
      }
      decision = NextStep.answer(new OperationAnswer.Manual("The " + doubt));
    } else {
      decision = NextStep.answer(partlyCancelled(payment, cancel));
    }
    if (decision.answer() != null && !(decision.answer() instanceof OperationAnswer.Failed)) {
      cancel.delivery().begin(progress.number(), progress.closedBy(change));
    }
    return decision;
  }

  /** Gives back what the Gateway has finished with, and then the answer. */
  private static NextStep<OperationAnswer> undo(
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

  private static NextStep<OperationAnswer> refuseSettled(Change change) {
    warnIfSettlementInDoubt(change);
    return NextStep.answer(SETTLED);
  }

  private static NextStep<OperationAnswer> cancelTooMuch(Change change) {
    change.raise(
        Alert.REQUEST_AMBIGUOUS,
        "the Gateway's cancels add up to more than the payment, and the last was not counted");
    return NextStep.answer(new OperationAnswer.Manual("That is more than is left to cancel"));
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

  private boolean isMine(PartialCancel cancel) {
    return cancel.requestId().equals(request.requestId());
  }

  private static boolean isBeingAnswered(PartialCancel cancel, Instant now) {
    Delivery delivery = cancel.delivery();
    return !delivery.isReported()
        && (cancel.awaitedUntil().isAfter(now) || delivery.isBeingWritten(now));
  }

  private static OperationAnswer cancelled(Payment payment) {
    return new OperationAnswer.Done(payment.reference() + "-C", BigDecimal.ZERO, null, "Cancelled");
  }

  private static OperationAnswer partlyCancelled(Payment payment, PartialCancel cancel) {
    int number = payment.gateway().partialCancels().indexOf(cancel) + 1;
    return new OperationAnswer.Done(
        payment.reference() + "-P" + (number == 1 ? "" : number),
        BigDecimal.ZERO,
        "partial",
        "Cancelled in part; the rest can still be settled");
  }
}
