package io.cardlane.payment;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Alert;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Looks for abandoned authorisations, and voids one that turns up beside its replacement. */
final class Strays {
  private static final Duration WATCH = Duration.ofDays(1);

  private Strays() {}

  static void watch(Turn turn) {
    Payment payment = turn.payment();
    Stray stray =
        at(payment, payment.binding())
            .orElseGet(
                () -> {
                  Stray added = new Stray(payment.binding(), payment.authorization.sentAt());
                  payment.strays.add(added);
                  return added;
                });
    stray.since = turn.now;
    stray.dueAt = turn.backoff(turn.now);
  }

  static void attend(Turn turn, Stray stray) {
    Payment payment = turn.payment();
    Binding binding = stray.binding;
    if (!stray.isFound() && turn.now.isAfter(stray.since.plus(WATCH))) {
      payment.strays.remove(stray);
    } else if (isMistakable(payment, binding)) {
      stray.dueAt = turn.backoff(stray.since);
    } else {
      String ownId = payment.binding().isAt(binding) ? payment.authorization.receipt.id() : null;
      Charge charge = charge(payment, stray, false, ownId == null ? Set.of() : Set.of(ownId));
      stray.dueAt = turn.leaseEnd();
      turn.effect =
          Effect.Call.direct(
              turn,
              "look-up",
              binding,
              (adapter, caller) -> adapter.lookUp(caller, charge),
              (next, outcome) ->
                  at(next.payment(), binding)
                      .ifPresent(stored -> takeLookUp(next, stored, outcome)));
    }
  }

  private static void takeLookUp(Turn turn, Stray stray, Outcome outcome) {
    Payment payment = turn.payment();
    Receipt receipt = Movements.receiptOf(outcome);
    boolean alive = outcome instanceof Outcome.Approved || outcome instanceof Outcome.Pending;
    boolean isOwn =
        payment.binding().isAt(stray.binding)
            && Objects.equals(receipt.id(), payment.authorization.receipt.id());
    stray.dueAt = turn.backoff(stray.since);
    if (alive && payment.authorization.is(State.UNSENT) && !stray.isFound()) {
      // Nothing has replaced it, so it is simply the payment's authorisation, found late.
      payment.binding = stray.binding;
      Authorizations.takeFinding(turn, outcome);
    } else if (alive && receipt.id() != null && !isOwn && !isMistakable(payment, stray.binding)) {
      undo(
          turn,
          stray,
          receipt,
          outcome instanceof Outcome.Approved approved && approved.captured());
    } else if (outcome instanceof Outcome.Declined || outcome instanceof Outcome.Absent) {
      stray.found = null;
    }
  }

  private static void undo(Turn turn, Stray stray, Receipt receipt, boolean captured) {
    Payment payment = turn.payment();
    Binding binding = stray.binding;
    stray.found = receipt;
    stray.dueAt = turn.leaseEnd();
    turn.flag(
        Alert.ABANDONED_ATTEMPT_FOUND,
        "an attempt that seemed absent turned up at "
            + binding.acquirer()
            + " as "
            + receipt.id()
            + "; Cardlane voids it");
    // Always the whole amount under one reference, so a repeat cannot give back more.
    Operation operation =
        new Operation(
            captured ? OperationKind.REFUND : OperationKind.CANCEL,
            "V" + payment.reference.substring(1),
            payment.terms().amount(),
            turn.now,
            Receipt.NONE,
            charge(payment, stray, captured, Set.of()),
            Extras.NONE);
    turn.effect =
        Effect.Call.direct(
            turn,
            "void",
            binding,
            (adapter, caller) -> adapter.perform(caller, operation),
            (next, outcome) ->
                at(next.payment(), binding)
                    .ifPresent(
                        stored -> {
                          stored.dueAt = next.backoff(stored.since);
                          if (outcome instanceof Outcome.Approved) {
                            stored.found = null;
                          }
                        }));
  }

  /**
   * Whether a find at this account could be the payment's own authorisation, not yet identified.
   */
  private static boolean isMistakable(Payment payment, Binding binding) {
    Attempt own = payment.authorization;
    return payment.binding().isAt(binding)
        && own.receipt.id() == null
        && (own.isOpen() || own.is(State.APPROVED));
  }

  private static Optional<Stray> at(Payment payment, Binding binding) {
    return payment.strays.stream().filter(stray -> stray.binding.isAt(binding)).findFirst();
  }

  private static Charge charge(
      Payment payment, Stray stray, boolean captured, Set<String> claimedIds) {
    Money amount = payment.terms().amount();
    Money zero = Money.zero(amount.currency());
    return new Charge(
        payment.reference,
        payment.terms().method(),
        amount,
        stray.sentAt,
        requireNonNullElse(stray.found, Receipt.NONE),
        captured ? amount : zero,
        zero,
        claimedIds);
  }
}
