package io.cardlane.payment;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The final status, and the callback that carries it to a Gateway that has not heard it. */
final class Verdicts {
  /** The Gateway saves its state only after its Create has ended, and would lose a quicker call. */
  private static final Duration CALLBACK_DELAY = Duration.ofSeconds(1);

  private static final Duration CALLBACK_PATIENCE = Duration.ofMinutes(5);

  private Verdicts() {}

  static void approve(Turn turn) {
    decide(turn, new Payment.Verdict(true, null, null, turn.now));
  }

  static void deny(Turn turn, String code, String message) {
    decide(turn, new Payment.Verdict(false, code, message, turn.now));
  }

  /** Records that the Gateway has the verdict, after which no callback may follow. */
  static void reported(Payment payment) {
    payment.verdictReported = true;
    payment.callbackAt = null;
    payment.callbackUntil = null;
    payment.createOpenUntil = null;
    payment.unflag(Alert.CALLBACK_FAILING);
  }

  /** Puts the verdict in the outbox, to be tried at least once and until the given time. */
  static void callBack(Turn turn, Instant until) {
    Payment payment = turn.payment();
    payment.verdictReported = false;
    if (payment.terms().callbackUrl() != null) {
      payment.callbackAt = turn.now.plus(CALLBACK_DELAY);
      payment.callbackUntil = until;
    }
  }

  static @Nullable Instant callbackDue(Payment payment) {
    Instant open = payment.createOpenUntil;
    return payment.callbackAt == null
        ? null
        : Turn.later(payment.callbackAt, open == null ? null : open.plus(CALLBACK_DELAY));
  }

  static void sendCallback(Turn turn) {
    Payment payment = turn.payment();
    payment.callbackAt = turn.leaseEnd();
    turn.effect =
        new Effect.Callback(
            requireNonNull(payment.terms().callbackUrl()),
            answer(turn.key, payment),
            Verdicts::takeCallback);
  }

  static Answer answer(PaymentKey key, Payment payment) {
    Attempt attempt = payment.authorization;
    Receipt receipt = attempt.receipt;
    Payment.Verdict verdict = payment.verdict;
    String tid = requireNonNullElse(receipt.id(), payment.reference);
    Answer.Status status =
        verdict == null
            ? Answer.Status.UNDEFINED
            : verdict.approved() ? Answer.Status.APPROVED : Answer.Status.DENIED;
    return new Answer(
        key.merchant(),
        key.paymentId(),
        status,
        payment.reference,
        tid,
        status == Answer.Status.APPROVED
            ? requireNonNullElse(receipt.authorizationCode(), tid)
            : null,
        receipt.nsu(),
        payment.binding == null ? null : payment.binding.acquirer(),
        verdict == null ? waitingCode(attempt) : verdict.code(),
        verdict == null ? attempt.message : verdict.message(),
        payment.terms().delays(),
        verdict == null ? payment.action : null);
  }

  private static String waitingCode(Attempt attempt) {
    return switch (attempt.state) {
      case PENDING -> "pending";
      case UNSENT -> requireNonNullElse(attempt.code, "acquirer-unavailable");
      default -> "awaiting-acquirer";
    };
  }

  private static void decide(Turn turn, Payment.Verdict verdict) {
    Payment payment = turn.payment();
    if (payment.verdict == null) {
      payment.verdict = verdict;
      if (payment.terms != null) {
        callBack(turn, payment.cancelsAt());
      }
    }
  }

  private static void takeCallback(Turn turn, Outcome outcome) {
    Payment payment = turn.payment();
    Instant until = payment.callbackUntil;
    if (outcome instanceof Outcome.Approved) {
      reported(payment);
    } else if (until != null) {
      Instant decided = requireNonNull(payment.verdict).at();
      Instant next = turn.backoff(decided);
      payment.callbackAt = next.isAfter(until) ? null : next;
      if (payment.callbackAt == null || turn.now.isAfter(decided.plus(CALLBACK_PATIENCE))) {
        turn.flag(Alert.CALLBACK_FAILING, "the Gateway has not taken the final status");
      }
    }
  }
}
