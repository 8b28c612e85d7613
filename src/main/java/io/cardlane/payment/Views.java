package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Shows a payment to the operator. */
final class Views {
  private Views() {}

  static PaymentView of(PaymentKey key, Payment payment) {
    Payment.Terms terms = payment.terms;
    Totals totals = terms == null ? null : new Totals(payment);
    Payment.Verdict verdict = payment.verdict;
    return new PaymentView(
        key,
        payment.reference,
        terms == null ? null : terms.orderId(),
        terms == null ? null : terms.transactionId(),
        terms == null ? null : terms.method().name(),
        terms == null ? null : terms.amount(),
        totals == null ? null : totals.captured(),
        totals == null ? null : totals.refunded(),
        status(payment),
        verdict == null ? payment.authorization.code : verdict.code(),
        verdict == null ? payment.authorization.message : verdict.message(),
        payment.binding == null ? null : payment.binding.acquirer(),
        payment.authorization.receipt.id(),
        payment.createdAt,
        Agenda.dueAt(payment),
        concerns(payment),
        payment.movements.stream().map(Views::of).toList(),
        List.copyOf(payment.timeline));
  }

  static List<PaymentView.Concern> concerns(Payment payment) {
    List<PaymentView.Concern> concerns = new ArrayList<>();
    addUnknown(concerns, payment.authorization, "authorisation");
    payment.movements.forEach(
        movement -> addUnknown(concerns, movement.attempt, movement.kind.label()));
    for (Payment.Flag flag : payment.flags) {
      if (!flag.handled()) {
        concerns.add(new PaymentView.Concern(flag.alert().code(), flag.message(), flag.since()));
      }
    }
    concerns.sort(Comparator.comparing(PaymentView.Concern::since));
    return concerns;
  }

  private static void addUnknown(List<PaymentView.Concern> concerns, Attempt attempt, String what) {
    if (attempt.is(Attempt.State.UNKNOWN)) {
      concerns.add(
          new PaymentView.Concern(
              "unknown", "the " + what + " was sent and its result is not known", attempt.since()));
    }
  }

  private static String status(Payment payment) {
    if (payment.verdict == null || payment.authorization.isOpen()) {
      return payment.authorization.label();
    }
    if (payment.cancelled
        && (payment.terms == null || new Totals(payment).reportedSettled().isZero())) {
      return "cancelled";
    }
    return payment.isDenied() ? "denied" : "approved";
  }

  private static PaymentView.OperationView of(Movement movement) {
    Attempt attempt = movement.attempt;
    String status = movement.isDone() ? "done" : attempt.isOpen() ? attempt.label() : "failed";
    return new PaymentView.OperationView(
        movement.kind,
        movement.reference,
        movement.requestId,
        movement.amount,
        status,
        attempt.receipt.id(),
        movement.reported);
  }
}
