package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.CancelledAmount;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.PartialCancel;
import io.cardlane.payment.state.Payment;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A cancellation whose value is not the whole amount: a new part, or a repeat of one. */
final class PartialCancelRule {
  private final OperationRequest request;
  private final CancelUnit unit;

  PartialCancelRule(OperationRequest request, CancelUnit unit) {
    this.request = request;
    this.unit = unit;
  }

  NextStep<OperationAnswer> decide(Change change, RequestProgress progress, BigDecimal value) {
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
      return amounts.settled() == 0 ? cancelTooMuch(change) : CancelRule.refuseSettled(change);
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
    // Two open requests that each wrote their own id would wake each other without end.
    String requestId =
        repeated != null && isBeingAnswered(repeated, change.now())
            ? repeated.requestId()
            : request.requestId();
    PartialCancel cancel = new PartialCancel(requestId, value, until, delivery);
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
      decision = CancelRule.undo(change, progress, CancelRule.cancelled(payment));
    } else if (amounts.cancelled().isCertain()) {
      decision = CancelRule.undo(change, progress, partlyCancelled(payment, cancel));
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

  private static NextStep<OperationAnswer> cancelTooMuch(Change change) {
    change.raise(
        Alert.REQUEST_AMBIGUOUS,
        "the Gateway's cancels add up to more than the payment, and the last was not counted");
    return NextStep.answer(new OperationAnswer.Manual("That is more than is left to cancel"));
  }

  private boolean isMine(PartialCancel cancel) {
    return cancel.requestId().equals(request.requestId());
  }

  private static boolean isBeingAnswered(PartialCancel cancel, Instant now) {
    Delivery delivery = cancel.delivery();
    return !delivery.isReported()
        && (cancel.awaitedUntil().isAfter(now) || delivery.isBeingWritten(now));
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
