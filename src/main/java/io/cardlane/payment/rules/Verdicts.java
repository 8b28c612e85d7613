package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Payment;
import java.time.Instant;

/** The final status of a Create, and how the Gateway is told of it. */
final class Verdicts {
  private Verdicts() {}

  static void approve(Change change) {
    decideOnce(change, new GatewaySide.Verdict(true, null, null, change.now()));
  }

  static void deny(Change change, String code, String message) {
    decideOnce(change, new GatewaySide.Verdict(false, code, message, change.now()));
  }

  /** Denies the payment unless the Gateway has already taken its approval, and stops callbacks. */
  static void cancel(Change change) {
    Payment payment = change.payment();
    GatewaySide gateway = payment.gateway();
    if (gateway.verdict() == null || (gateway.isApproved() && !gateway.verdictReported())) {
      gateway.decide(
          new GatewaySide.Verdict(
              false, "cancelled", "The Gateway cancelled this payment", change.now()));
    }
    reported(payment, GatewaySide.FOR_CERTAIN);
  }

  static void reported(Payment payment, long request) {
    payment.gateway().reportVerdict(request);
    payment.callback().stop();
  }

  static void callBack(Change change, Instant until) {
    if (change.payment().terms().callbackUrl() != null) {
      change.payment().callback().schedule(change.now(), until);
    }
  }

  static Answer answer(PaymentKey key, Payment payment) {
    Attempt attempt = payment.authorization();
    Receipt receipt = attempt.receipt();
    GatewaySide.Verdict verdict = payment.gateway().verdict();
    String tid = requireNonNullElse(receipt.id(), payment.reference());
    Answer.Status status =
        verdict == null
            ? Answer.Status.UNDEFINED
            : verdict.approved() ? Answer.Status.APPROVED : Answer.Status.DENIED;
    return new Answer(
        key.merchant(),
        key.paymentId(),
        status,
        payment.reference(),
        tid,
        status == Answer.Status.APPROVED
            ? requireNonNullElse(receipt.authorizationCode(), tid)
            : null,
        receipt.nsu(),
        payment.isBound() ? payment.binding().acquirer() : null,
        verdict == null ? waitingCode(attempt) : verdict.code(),
        verdict == null ? attempt.message() : verdict.message(),
        payment.terms().delays(),
        verdict == null ? payment.action() : null);
  }

  private static String waitingCode(Attempt attempt) {
    return switch (attempt.state()) {
      case PENDING -> "pending";
      case UNSENT -> requireNonNullElse(attempt.code(), "acquirer-unavailable");
      default -> "awaiting-acquirer";
    };
  }

  private static void decideOnce(Change change, GatewaySide.Verdict verdict) {
    Payment payment = change.payment();
    if (payment.gateway().verdict() == null) {
      payment.gateway().decide(verdict);
      callBack(change, payment.cancelsAt());
    }
  }
}
