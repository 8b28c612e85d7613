package io.cardlane.payment;

import io.cardlane.acquirer.Operation;
import io.cardlane.model.Alert;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends captures, cancels and refunds, and follows each to its end. */
final class Movements {
  /** Some acquirers forget an idempotency key after a day. */
  private static final Duration KEY_LIFE = Duration.ofHours(23);

  private Movements() {}

  static Movement add(Turn turn, OperationKind kind, Money amount) {
    List<Movement> movements = turn.payment().movements;
    // A refusal with no acquirer id lives on in the timeline; a day of retries must not pile up.
    movements.removeIf(
        old ->
            old.isLike(kind, amount)
                && old.attempt.is(State.DECLINED)
                && old.attempt.receipt.id() == null);
    Movement movement = new Movement(kind, References.next(turn.now), amount);
    movements.add(movement);
    return movement;
  }

  /** Whether an unknown operation can be sent again with no risk of doubling it. */
  static boolean isSafeToRepeat(Turn turn, Movement movement) {
    Binding binding = turn.payment().binding();
    // With nothing captured a second cancel finds nothing to undo, and no look-up will ever
    // allow a fresh one.
    boolean harmless =
        movement.kind == OperationKind.CANCEL
            && !binding.provesAbsence()
            && new Totals(turn.payment()).captured().isZero();
    return movement.attempt.is(State.UNKNOWN)
        && (binding.idempotent() || harmless)
        && turn.now.isBefore(movement.attempt.sentAt().plus(KEY_LIFE));
  }

  /**
   * @param ended told that the call has ended, before its outcome is taken
   */
  static void send(
      Turn turn, Movement movement, Extras extras, Instant notAfter, Consumer<Outcome> ended) {
    int send = movement.attempt.send(turn);
    String reference = movement.reference;
    Operation operation = describe(turn.payment(), movement, extras);
    Instant lease = turn.leaseEnd();
    turn.effect =
        new Effect.Call(
            movement.kind.label(),
            turn.payment().binding(),
            null,
            notAfter.isBefore(lease) ? notAfter : lease,
            (adapter, caller) -> adapter.perform(caller, operation),
            (next, outcome) -> {
              ended.accept(outcome);
              next.payment()
                  .movement(reference)
                  .filter(stored -> stored.attempt.takeReply(next, send, outcome))
                  .ifPresent(stored -> conclude(next, stored, outcome));
            });
  }

  static void takeFinding(Turn turn, Movement movement, Outcome finding) {
    if (!movement.attempt.isFinal()) {
      movement.attempt.take(turn, finding);
      conclude(turn, movement, finding);
    }
  }

  /** The acquirer takes back a success. Totals are sums of successes, so they follow. */
  static void takeLateFailure(Turn turn, Movement movement, Outcome.Declined declined) {
    if (movement.isDone()) {
      turn.flag(
          Alert.LATE_FAILURE,
          "the "
              + movement.kind.label()
              + " of "
              + movement.amount
              + " failed after it was confirmed");
    }
    movement.attempt.take(turn, declined);
    conclude(turn, movement, declined);
  }

  static void provedAbsent(Turn turn, Movement movement) {
    movement.attempt.provedAbsent(turn);
    turn.note("recover", "absent", "the " + movement.kind.label() + " never reached the acquirer");
  }

  /** The chore that falls due at an operation's {@code dueAt}. */
  static void attend(Turn turn, Movement movement) {
    Attempt attempt = movement.attempt;
    if (attempt.is(State.SENDING)) {
      attempt.lapse(turn);
      // Its request died before there was an answer to write.
      movement.holds.clear();
    }
    // Only our own: the merchant may have repeated by hand what the Gateway was told had failed.
    if (movement.isOwn() && attempt.blind && isSafeToRepeat(turn, movement)) {
      send(turn, movement, Extras.NONE, turn.leaseEnd(), outcome -> {});
      return;
    }
    int send = attempt.sends;
    String reference = movement.reference;
    Operation operation = describe(turn.payment(), movement, Extras.NONE);
    attempt.startLookUp(turn);
    turn.effect =
        Effect.Call.direct(
            turn,
            "look-up",
            turn.payment().binding(),
            (adapter, caller) -> adapter.lookUp(caller, operation),
            (next, outcome) ->
                next.payment()
                    .movement(reference)
                    .filter(stored -> stored.attempt.sends == send && stored.attempt.isAwaited())
                    .ifPresent(stored -> takeLookUp(next, stored, turn.now, outcome)));
  }

  /** The acquirer ids of the payment's other operations of this kind. */
  static Set<String> claimedIds(Payment payment, Movement except) {
    Set<String> ids = new HashSet<>();
    for (Movement other : payment.movements) {
      String id = other.attempt.receipt.id();
      if (id != null && other.kind == except.kind && !other.reference.equals(except.reference)) {
        ids.add(id);
      }
    }
    return ids;
  }

  static Receipt receiptOf(Outcome outcome) {
    if (outcome instanceof Outcome.Approved approved) {
      return approved.receipt();
    }
    if (outcome instanceof Outcome.Pending pending) {
      return pending.receipt();
    }
    return outcome instanceof Outcome.Declined declined ? declined.receipt() : Receipt.NONE;
  }

  private static void takeLookUp(Turn turn, Movement movement, Instant started, Outcome outcome) {
    Attempt attempt = movement.attempt;
    Binding binding = turn.payment().binding();
    boolean anotherRefunds =
        movement.kind == OperationKind.REFUND
            && claimedIds(turn.payment(), movement).contains(receiptOf(outcome).id());
    if (Attempt.isFinding(outcome) && !anotherRefunds) {
      takeFinding(turn, movement, outcome);
    } else if (outcome instanceof Outcome.Absent
        && binding.provesAbsence()
        && attempt.hasWaited(started, binding)) {
      provedAbsent(turn, movement);
    } else {
      attempt.blind = true;
      attempt.reschedule(turn);
    }
  }

  private static void conclude(Turn turn, Movement movement, Outcome outcome) {
    Payment payment = turn.payment();
    if (outcome instanceof Outcome.Approved approved) {
      compareAmounts(turn, movement, approved.amount());
      // A request that ended before the success cannot have reported it.
      movement.holds.removeIf(hold -> hold.until().isBefore(turn.now));
      Attempt authorization = payment.authorization;
      authorization.receipt =
          authorization.receipt.updatedBy(
              new Receipt(null, null, null, movement.attempt.receipt.notes()));
      payment.unflag(Alert.HOLD_NEVER_SETTLED);
    }
    if (movement.isOwn()) {
      Release.takeResult(turn, movement);
    }
  }

  /** A success may be someone else's, such as a capture made in the acquirer's portal. */
  private static void compareAmounts(Turn turn, Movement movement, @Nullable Money told) {
    // Of several captures an acquirer may tell only the total.
    boolean comparable =
        movement.kind == OperationKind.REFUND
            || (movement.kind == OperationKind.CAPTURE
                && !turn.payment().binding().multipleCaptures());
    if (comparable && told != null && !told.equals(movement.amount)) {
      turn.flag(
          Alert.AMOUNT_DIFFERS,
          "asked for a "
              + movement.kind.label()
              + " of "
              + movement.amount
              + " and the acquirer made one of "
              + told);
    }
  }

  private static Operation describe(Payment payment, Movement movement, Extras extras) {
    return new Operation(
        movement.kind,
        movement.reference,
        movement.amount,
        movement.attempt.sentAt(),
        movement.attempt.receipt,
        payment.charge(claimedIds(payment, movement)),
        extras);
  }
}
