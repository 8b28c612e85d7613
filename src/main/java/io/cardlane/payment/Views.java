package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.rules.TimerRule;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import io.cardlane.payment.state.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Shows a payment to the operator. */
final class Views {
  private Views() {}

  static PaymentView of(PaymentKey key, Payment payment) {
    Terms terms = payment.hasTerms() ? payment.terms() : null;
    Amounts amounts = new Amounts(payment);
    GatewaySide.Verdict verdict = payment.gateway().verdict();
    Attempt authorization = payment.authorization();
    return new PaymentView(
        key,
        payment.reference(),
        terms == null ? null : terms.orderId(),
        terms == null ? null : terms.transactionId(),
        terms == null ? null : terms.method().name(),
        terms == null ? null : terms.amount(),
        terms == null ? null : terms.mode().label(),
        terms == null ? null : terms.money(amounts.held()),
        terms == null ? null : terms.money(amounts.captured()),
        terms == null ? null : terms.money(amounts.refunded()),
        terms == null ? null : terms.money(amounts.settled()),
        status(payment),
        verdict == null ? authorization.code() : verdict.code(),
        verdict == null ? authorization.message() : verdict.message(),
        payment.isBound() ? payment.binding().acquirer() : null,
        authorization.id(),
        payment.createdAt(),
        TimerRule.dueAt(payment),
        concerns(payment),
        operations(payment),
        payment.timeline());
  }

  static List<PaymentView.Concern> concerns(Payment payment) {
    List<PaymentView.Concern> concerns = new ArrayList<>();
    addUnknown(concerns, payment.authorization(), "authorisation");
    payment.operations().forEach(each -> addUnknown(concerns, each.attempt(), each.kind().label()));
    for (PaymentAlert alert : payment.alerts()) {
      if (!alert.handled()) {
        concerns.add(new PaymentView.Concern(alert.code(), alert.message(), alert.since()));
      }
    }
    concerns.sort(Comparator.comparing(PaymentView.Concern::since));
    return concerns;
  }

  private static void addUnknown(List<PaymentView.Concern> concerns, Attempt attempt, String what) {
    if (attempt.is(CallState.UNKNOWN)) {
      concerns.add(
          new PaymentView.Concern(
              "unknown", "the " + what + " was sent and its result is not known", attempt.since()));
    }
  }

  private static String status(Payment payment) {
    if (payment.gateway().verdict() == null || payment.authorization().isOpen()) {
      return payment.authorization().state().label();
    }
    Amounts amounts = new Amounts(payment);
    if (!payment.hasTerms() || (amounts.isRestCancelled() && amounts.settled() == 0)) {
      return "cancelled";
    }
    return payment.gateway().isApproved() ? "approved" : "denied";
  }

  /** The calls, and the Gateway's requests that were answered with no call. */
  private static List<PaymentView.OperationView> operations(Payment payment) {
    List<PaymentView.OperationView> views = new ArrayList<>();
    List<Confirmation> withoutCall =
        payment.gateway().confirmations().stream()
            .filter(told -> told.operation() == null)
            .toList();
    // Settlements that drew on an earlier capture would show that money twice.
    if (!payment.has(each -> each.kind() == OperationKind.CAPTURE && each.is(CallState.APPROVED))) {
      withoutCall.stream()
          .filter(told -> told.kind() == OperationKind.CAPTURE)
          .map(Views::of)
          .forEach(views::add);
    }
    payment.operations().forEach(operation -> views.add(of(payment, operation)));
    withoutCall.stream()
        .filter(told -> told.kind() == OperationKind.REFUND)
        .map(Views::of)
        .forEach(views::add);
    return views;
  }

  private static PaymentView.OperationView of(Confirmation told) {
    return new PaymentView.OperationView(
        told.kind(),
        told.id(),
        told.requestId(),
        told.amount(),
        "done",
        null,
        told.delivery().isReported());
  }

  private static PaymentView.OperationView of(Payment payment, OperationRecord operation) {
    Attempt attempt = operation.attempt();
    return new PaymentView.OperationView(
        operation.kind(),
        operation.reference(),
        operation.requestId(),
        operation.amount(),
        attempt.is(CallState.APPROVED)
            ? "done"
            : attempt.isOpen() ? attempt.state().label() : "failed",
        attempt.id(),
        payment
            .gateway()
            .confirmationOf(operation)
            .filter(told -> told.delivery().isReported())
            .isPresent());
  }
}
