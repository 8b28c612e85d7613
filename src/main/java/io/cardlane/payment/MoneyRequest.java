package io.cardlane.payment;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A settlement or a refund: finds the operation that it asks for, or starts one in its turn. */
final class MoneyRequest implements Request<OperationAnswer> {
  private static final int MOVEMENT_LIMIT = 500;

  private final OperationRequest request;
  private final OperationKind kind;
  private final Instant deadline;
  private final Movement.Hold hold;

  /** The operation that this request has sent or waited for, whose failure is its own. */
  private volatile @Nullable String followed;

  private volatile boolean sent;

  MoneyRequest(OperationRequest request, Instant deadline, Duration callBudget) {
    this.request = request;
    this.kind = request.kind();
    this.deadline = deadline;
    this.hold =
        new Movement.Hold(ThreadLocalRandom.current().nextLong(), deadline.plus(callBudget));
  }

  @Override
  public @Nullable OperationAnswer consider(Turn turn, boolean lastChance) {
    if (!turn.exists() || turn.payment().terms == null) {
      String message = "This connector has no such payment";
      return kind == OperationKind.REFUND
          ? new OperationAnswer.Manual(message)
          : new OperationAnswer.Failed("unknown-payment", message);
    }
    Payment payment = turn.payment();
    Money amount;
    try {
      amount = new Money(requireNonNull(request.value()), payment.terms().amount().currency());
    } catch (IllegalArgumentException wrong) {
      throw new RefusedException("invalid-amount", "value: " + wrong.getMessage());
    }
    Movement movement = find(turn, amount);
    if (movement != null
        && movement.isDone()
        && (movement.mayBeReported()
            || kind == OperationKind.REFUND
            || !Release.isWanted(payment))) {
      hold(turn, movement);
      return done(movement);
    }
    if (movement != null && movement.attempt.isOpen()) {
      return follow(turn, movement, lastChance);
    }
    Movement failed = followed == null ? null : payment.movement(followed).orElse(null);
    if (failed != null
        && (failed.attempt.is(State.DECLINED) || (sent && failed.attempt.is(State.UNSENT)))) {
      return new OperationAnswer.Failed(
          requireNonNull(failed.attempt.code), requireNonNull(failed.attempt.message));
    }
    return start(turn, movement, amount, lastChance);
  }

  @Override
  public OperationAnswer withoutLedger(@Nullable Payment stored) {
    return OperationAnswer.Failed.NO_LEDGER;
  }

  @Override
  public Consumer<Turn> closing(@Nullable OperationAnswer written) {
    return turn -> {
      if (!turn.exists()) {
        return;
      }
      for (Movement movement : turn.payment().movements) {
        if (isMine(movement) && movement.isDone() && done(movement).equals(written)) {
          movement.reported = true;
          movement.holds.clear();
          turn.payment().unflag(Alert.REFUND_UNREPORTED);
        }
        movement.holds.remove(hold);
      }
    };
  }

  /** The Gateway's requestId can change between retries, so an operation may have another's. */
  private @Nullable Movement find(Turn turn, Money amount) {
    Payment payment = turn.payment();
    Predicate<Movement> alive = movement -> movement.isDone() || movement.attempt.isOpen();
    Predicate<Movement> alike = movement -> movement.isLike(kind, amount) && !movement.isOwn();
    // A settlement of the same amount is always a repeat; a refund, only while nobody has its
    // answer.
    Predicate<Movement> free =
        movement ->
            kind == OperationKind.CAPTURE || (!movement.reported && !movement.isHeld(turn.now));
    return payment
        .movement(alive.and(this::isMine))
        .or(() -> payment.movement(alive.and(alike).and(free)))
        .or(
            () ->
                payment.movement(
                    alike.and(
                        movement ->
                            movement.attempt.is(State.UNSENT)
                                && (isMine(movement) || free.test(movement)))))
        .orElse(null);
  }

  private @Nullable OperationAnswer follow(Turn turn, Movement movement, boolean lastChance) {
    if (lastChance) {
      return new OperationAnswer.Failed(
          "awaiting-acquirer", "The acquirer has not yet confirmed the " + kind.label());
    }
    hold(turn, movement);
    if (!sent && Movements.isSafeToRepeat(turn, movement)) {
      send(turn, movement);
    } else {
      movement.attempt.hurry(turn);
    }
    return null;
  }

  private @Nullable OperationAnswer start(
      Turn turn, @Nullable Movement unsent, Money amount, boolean lastChance) {
    Payment payment = turn.payment();
    // An equal refund whose answer is on its way may yet turn out to be this one.
    boolean mustWait =
        payment.isBusy()
            || payment
                .movement(
                    other -> other.isLike(kind, amount) && other.isDone() && other.isHeld(turn.now))
                .isPresent();
    OperationAnswer refusal = mustWait ? null : refusal(payment, amount);
    if (refusal != null) {
      return refusal;
    }
    if (lastChance) {
      return new OperationAnswer.Failed(
          "operation-in-progress", "Another operation on this payment has not yet ended");
    }
    if (mustWait) {
      return null;
    }
    Movement movement = unsent == null ? Movements.add(turn, kind, amount) : unsent;
    hold(turn, movement);
    if (kind == OperationKind.CAPTURE && payment.paidAtOnce) {
      return settlePaid(turn, movement);
    }
    send(turn, movement);
    return null;
  }

  private @Nullable OperationAnswer refusal(Payment payment, Money amount) {
    Totals totals = new Totals(payment);
    if (amount.isZero()) {
      return new OperationAnswer.Failed("invalid-amount", "The value is zero");
    }
    if (payment.movements.size() >= MOVEMENT_LIMIT) {
      return new OperationAnswer.Failed(
          "too-many-operations", "A payment takes " + MOVEMENT_LIMIT + " operations at most");
    }
    if (kind == OperationKind.REFUND) {
      if (amount.exceeds(totals.refundable())) {
        return new OperationAnswer.Failed(
            "amount-too-large", "Only " + totals.refundable() + " is settled and not yet refunded");
      }
      return payment.binding().refunds()
          ? null
          : new OperationAnswer.Manual("This acquirer cannot refund " + payment.terms().method());
    }
    if (payment.verdict == null || payment.isDenied() || Release.isWanted(payment)) {
      return new OperationAnswer.Failed(
          "not-approved",
          "The payment is " + (payment.cancelled ? "cancelled" : "not approved for settlement"));
    }
    return amount.exceeds(totals.settleable())
        ? new OperationAnswer.Failed(
            "amount-too-large", "Only " + totals.settleable() + " is left to settle")
        : null;
  }

  private OperationAnswer settlePaid(Turn turn, Movement movement) {
    Movements.takeFinding(turn, movement, new Outcome.Approved(Receipt.NONE));
    turn.note("capture", "approved", "already paid, so no call was needed");
    Totals totals = new Totals(turn.payment());
    if (!totals.settled().equals(totals.captured())) {
      turn.flag(
          Alert.AMOUNT_DIFFERS,
          "the shopper paid " + totals.captured() + " and " + totals.settled() + " was settled");
    }
    return done(movement);
  }

  private void send(Turn turn, Movement movement) {
    // Never after the deadline: a merchant who is told of a failure may refund by hand.
    Movements.send(turn, movement, request.extras(), deadline, outcome -> sent = true);
  }

  private void hold(Turn turn, Movement movement) {
    followed = movement.reference;
    if (movement.reported) {
      return;
    }
    if (kind == OperationKind.REFUND && !isMine(movement) && movement.mayBeReported()) {
      turn.flag(
          Alert.REFUND_AMBIGUOUS,
          "request "
              + request.requestId()
              + " was taken for a retry of "
              + movement.requestId
              + ", whose answer may have reached the Gateway; if both stand, "
              + movement.amount
              + " is still owed");
      movement.holds.clear();
    }
    if (!movement.holds.contains(hold)) {
      movement.holds.add(hold);
    }
    movement.requestId = request.requestId();
  }

  private boolean isMine(Movement movement) {
    return movement.kind == kind
        && (request.requestId().equals(movement.requestId)
            || (kind == OperationKind.CAPTURE && movement.reference.equals(followed)));
  }

  private OperationAnswer done(Movement movement) {
    String id = requireNonNullElse(movement.attempt.receipt.id(), movement.reference);
    return new OperationAnswer.Done(
        id, movement.amount.amount(), null, kind == OperationKind.CAPTURE ? "Settled" : "Refunded");
  }
}
