package io.cardlane.payment;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Alert;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives back whatever the shopper has held or paid and the Gateway will never settle: after a
 * cancel, a denial or a card check. Cardlane keeps at it by itself.
 */
final class Release {
  /** The next operation that a release needs. */
  record Need(OperationKind kind, Money amount) {}

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private Release() {}

  static boolean isWanted(Payment payment) {
    return payment.terms != null
        && payment.binding != null
        && (payment.cancelled
            || payment.isDenied()
            || (payment.terms.verificationOnly() && payment.verdict != null));
  }

  /** Whether the acquirer is known to have nothing left that it should not. */
  static boolean isComplete(Payment payment) {
    return payment.terms == null
        || (!payment.authorization.isOpen()
            && !payment.isBusy()
            && remainder(payment) == null
            && payment.strays.stream().noneMatch(Stray::isFound));
  }

  /** When the next operation may leave; null if there is none, or another must end first. */
  static @Nullable Instant dueAt(Payment payment) {
    if (!isWanted(payment)
        || payment.releaseByHand
        || payment.isBusy()
        || remainder(payment) == null) {
      return null;
    }
    return Turn.later(payment.createdAt, payment.releaseAt);
  }

  /** Sends the next operation. Call it only when {@link #dueAt} is set. */
  static void proceed(Turn turn, Consumer<Outcome> ended) {
    Payment payment = turn.payment();
    Need need = requireNonNull(remainder(payment));
    if (need.kind() == OperationKind.REFUND && !payment.binding().refunds()) {
      leaveToMerchant(turn, need.amount(), "this acquirer cannot refund it");
      return;
    }
    Movement movement =
        payment
            .movement(
                old ->
                    old.isOwn()
                        && old.isLike(need.kind(), need.amount())
                        && old.attempt.is(State.UNSENT))
            .orElseGet(() -> Movements.add(turn, need.kind(), need.amount()));
    Movements.send(turn, movement, Extras.NONE, turn.leaseEnd(), ended);
  }

  static void takeResult(Turn turn, Movement movement) {
    Payment payment = turn.payment();
    Attempt attempt = movement.attempt;
    if (movement.isDone()) {
      payment.releaseAt = null;
      payment.releaseFailingSince = null;
      payment.unflag(Alert.HOLD_NOT_RELEASED);
      Authorizations.withdrawn(turn, "cancelled", "Cancelled before it was paid");
    } else if (attempt.is(State.DECLINED) && movement.kind == OperationKind.REFUND) {
      leaveToMerchant(
          turn, movement.amount, "the acquirer refused the refund with code " + attempt.code);
    } else if (!attempt.isOpen()) {
      retryLater(turn, attempt);
    }
  }

  /** After a refused cancel: the hold may have expired, or been captured behind our back. */
  static void takeLookUp(Turn turn, Outcome outcome) {
    Payment payment = turn.payment();
    boolean captureSent =
        payment
            .movement(
                movement ->
                    movement.kind == OperationKind.CAPTURE
                        && (movement.isDone() || movement.attempt.isOpen()))
            .isPresent();
    if (!isWanted(payment) || payment.paidAtOnce || captureSent) {
      return;
    }
    if (outcome instanceof Outcome.Declined declined && !declined.holdRemains()) {
      holdIsGone(payment);
    } else if (outcome instanceof Outcome.Approved approved && approved.captured()) {
      payment.paidAtOnce = true;
      payment.releaseAt = null;
    }
  }

  static void holdIsGone(Payment payment) {
    payment.holdLapsed = true;
    payment.unflag(Alert.HOLD_NOT_RELEASED);
  }

  private static @Nullable Need remainder(Payment payment) {
    if (payment.authorization.is(State.PENDING)) {
      return new Need(OperationKind.CANCEL, payment.terms().amount());
    }
    Totals totals = new Totals(payment);
    if (!totals.held().isZero()) {
      return new Need(OperationKind.CANCEL, totals.held());
    }
    return totals.owed().isZero() ? null : new Need(OperationKind.REFUND, totals.owed());
  }

  private static void retryLater(Turn turn, Attempt failed) {
    Payment payment = turn.payment();
    Instant since = requireNonNullElse(payment.releaseFailingSince, turn.now);
    payment.releaseFailingSince = since;
    payment.releaseAt = turn.backoff(since);
    if (failed.is(State.DECLINED)) {
      payment.authorization.nudge(turn);
    }
    if (turn.now.isAfter(since.plus(PATIENCE))) {
      turn.flag(Alert.HOLD_NOT_RELEASED, "the shopper's money is not yet released: " + failed.code);
    }
  }

  private static void leaveToMerchant(Turn turn, Money amount, String reason) {
    turn.payment().releaseByHand = true;
    turn.flag(Alert.MANUAL_REFUND_NEEDED, amount + " must go back to the shopper, and " + reason);
  }
}
