package io.cardlane.payment;

import io.cardlane.model.Alert;
import io.cardlane.model.CardNumbers;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.Locale;
import java.util.Optional;

/** Applies an operator's decision to whatever is open in a payment. */
final class Resolutions {
  private Resolutions() {}

  static void take(Turn turn, String operator, Resolution resolution) {
    Payment payment = turn.payment();
    if (resolution.reason().isBlank()) {
      throw new RefusedException("reason-missing", "Say why: the reason is kept with the payment");
    }
    turn.note(
        "resolve",
        resolution.finding().name().toLowerCase(Locale.ROOT),
        operator + ": " + CardNumbers.mask(resolution.reason()));
    if (resolution.finding() == Resolution.Finding.HANDLED) {
      handle(payment);
      return;
    }
    Optional<Movement> movement = payment.movement(open -> open.attempt.isAwaited());
    if (movement.isPresent()) {
      resolve(turn, movement.get(), resolution);
    } else if (payment.authorization.isAwaited()) {
      resolveAuthorization(turn, resolution);
    } else {
      throw new RefusedException(
          "nothing-unknown", "Nothing in this payment is unknown or pending");
    }
  }

  private static void handle(Payment payment) {
    if (payment.flags.stream().allMatch(Payment.Flag::handled)) {
      throw new RefusedException("nothing-to-handle", "This payment has no open alert");
    }
    payment.releaseByHand |= payment.isFlagged(Alert.HOLD_NOT_RELEASED);
    payment.flags.replaceAll(
        flag -> new Payment.Flag(flag.alert(), flag.message(), flag.since(), true));
  }

  private static void resolve(Turn turn, Movement movement, Resolution resolution) {
    if (resolution.finding() == Resolution.Finding.ABSENT) {
      Movements.provedAbsent(turn, movement);
    } else if (movement.kind == OperationKind.REFUND
        && Movements.claimedIds(turn.payment(), movement).contains(resolution.acquirerId())) {
      throw new RefusedException(
          "id-claimed", "Another refund of this payment has that acquirer id");
    } else {
      // A refund with no id of its own could later be mistaken for an equal one.
      requireId(resolution, movement.attempt, movement.kind == OperationKind.REFUND);
      Movements.takeFinding(turn, movement, outcome(resolution, false));
    }
  }

  private static void resolveAuthorization(Turn turn, Resolution resolution) {
    Payment payment = turn.payment();
    if (resolution.finding() != Resolution.Finding.ABSENT) {
      requireId(resolution, payment.authorization, true);
      PaymentMethod.Kind kind = payment.terms().method().kind();
      boolean paid =
          kind == PaymentMethod.Kind.PIX
              || kind == PaymentMethod.Kind.INVOICE
              || kind == PaymentMethod.Kind.DEBIT;
      // The operator has seen the acquirer's books, which settles what a reversal did.
      payment.reversalSent = false;
      Authorizations.takeFinding(turn, outcome(resolution, paid));
    } else if (payment.authorization.is(Attempt.State.PENDING)) {
      throw new RefusedException(
          "not-absent", "The acquirer has acknowledged this payment, so it is not absent");
    } else {
      Authorizations.provedAbsent(turn);
    }
  }

  private static void requireId(Resolution resolution, Attempt attempt, boolean needed) {
    if (needed
        && resolution.finding() == Resolution.Finding.APPROVED
        && resolution.acquirerId() == null
        && attempt.receipt.id() == null) {
      throw new RefusedException(
          "id-missing", "Give the acquirer's id for it: later calls and look-ups need it");
    }
  }

  private static Outcome outcome(Resolution resolution, boolean paid) {
    return resolution.finding() == Resolution.Finding.APPROVED
        ? new Outcome.Approved(Receipt.of(resolution.acquirerId()), null, paid)
        : new Outcome.Declined("operator", "An operator found that the acquirer refused it");
  }
}
