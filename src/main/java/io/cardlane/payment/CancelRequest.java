package io.cardlane.payment;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import java.math.BigDecimal;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A cancellation: it is remembered at once, and succeeds only when no hold remains. */
final class CancelRequest implements Request<OperationAnswer> {
  private final OperationRequest request;
  private final PaymentSettings.CancelUnit unit;

  /** Why this request's own call did not release the money. */
  private volatile OperationAnswer.@Nullable Failed failure;

  private volatile boolean sent;

  CancelRequest(OperationRequest request, PaymentSettings.CancelUnit unit) {
    this.request = request;
    this.unit = unit;
  }

  @Override
  public @Nullable OperationAnswer consider(Turn turn, boolean lastChance) {
    if (!turn.exists() && request.namesAuthorization()) {
      turn.alert(Alert.UNKNOWN_HOLD, "a cancel names an authorisation that is not in the ledger");
      return new OperationAnswer.Manual("This connector has no such payment");
    }
    Payment payment = turn.openPayment();
    if (payment.terms != null && isPartial(payment.terms.amount())) {
      return cancelPart(turn);
    }
    if (payment.terms != null && isAllSettled(new Totals(payment))) {
      return awaitsSettleAnswer(turn) && !lastChance
          ? null
          : new OperationAnswer.Manual("The payment is settled: refund it instead");
    }
    remember(turn);
    if (!lastChance && failure == null) {
      proceed(turn);
    }
    if (Release.isComplete(payment) && !awaitsSettleAnswer(turn)) {
      return new OperationAnswer.Done(payment.reference + "-C", BigDecimal.ZERO, null, "Cancelled");
    }
    if (payment.releaseByHand) {
      return new OperationAnswer.Manual("The money must be given back by hand");
    }
    if (failure != null) {
      return failure;
    }
    return lastChance
        ? new OperationAnswer.Failed(
            "awaiting-acquirer",
            "The acquirer has not yet confirmed that no hold remains; Cardlane keeps trying")
        : null;
  }

  @Override
  public OperationAnswer withoutLedger(@Nullable Payment stored) {
    return OperationAnswer.Failed.NO_LEDGER;
  }

  @Override
  public @Nullable Consumer<Turn> closing(@Nullable OperationAnswer written) {
    return null;
  }

  private static void remember(Turn turn) {
    Payment payment = turn.payment();
    if (!payment.cancelled) {
      payment.cancelled = true;
      turn.note("cancel", "received", null);
      Verdicts.deny(turn, "cancelled", "The Gateway cancelled this payment");
      Verdicts.reported(payment);
    }
  }

  private void proceed(Turn turn) {
    Payment payment = turn.payment();
    if (Release.dueAt(payment) != null && (!sent || payment.releaseAt == null)) {
      Release.proceed(turn, this::ended);
    }
    payment.authorization.hurry(turn);
    payment.movements.forEach(movement -> movement.attempt.hurry(turn));
  }

  private void ended(Outcome outcome) {
    sent = true;
    if (outcome instanceof Outcome.NotSent notSent) {
      failure = new OperationAnswer.Failed("acquirer-unavailable", notSent.reason());
    }
  }

  private static OperationAnswer cancelPart(Turn turn) {
    Payment payment = turn.payment();
    if (!payment.partlyCancelled) {
      payment.partlyCancelled = true;
      turn.note("cancel", "partial", "no money moves until the rest is settled");
    }
    return new OperationAnswer.Done(
        payment.reference + "-P",
        BigDecimal.ZERO,
        "partial",
        "Recorded; the settlement takes only the rest");
  }

  private boolean isPartial(Money whole) {
    BigDecimal value = request.value();
    if (value == null) {
      return false;
    }
    boolean belowMinor = value.compareTo(BigDecimal.valueOf(whole.minorUnits())) < 0;
    return switch (unit) {
      case MAJOR -> value.compareTo(whole.amount()) < 0;
      case MINOR -> belowMinor;
      case EITHER -> belowMinor && value.compareTo(whole.amount()) != 0;
    };
  }

  private static boolean isAllSettled(Totals totals) {
    return !totals.reportedSettled().isZero()
        && !totals.authorized().exceeds(totals.reportedSettled());
  }

  /** Whether a capture is done and it is not yet known if the Gateway will hear of it. */
  private static boolean awaitsSettleAnswer(Turn turn) {
    return turn.payment()
        .movement(movement -> movement.isDone(OperationKind.CAPTURE) && movement.isHeld(turn.now))
        .isPresent();
  }
}
