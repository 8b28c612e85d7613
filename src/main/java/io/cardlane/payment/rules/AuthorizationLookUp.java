package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.Payment;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;

/**
 * Asks what became of the payment's current attempt.
 *
 * @param awaitsWebhook it is pending at an acquirer whose webhooks should bring its result
 * @param prompted a webhook or a shopper said that there is news
 */
public record AuthorizationLookUp(
    Binding binding,
    int send,
    Charge charge,
    Instant startedAt,
    boolean awaitsWebhook,
    boolean prompted)
    implements AcquirerCall {
  private static final Duration LATE_PAYMENT_WATCH = Duration.ofHours(1);

  static AuthorizationLookUp start(Change change) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    AuthorizationLookUp lookUp =
        new AuthorizationLookUp(
            payment.binding(),
            attempt.sends(),
            Descriptions.charge(change, Set.of()),
            change.now(),
            attempt.is(CallState.PENDING) && payment.binding().webhooks(),
            attempt.lookUpRequested());
    attempt.startLookUp(change.moment());
    return lookUp;
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return adapter.lookUp(caller, charge);
  }

  @Override
  public LookUp provesAbsenceOf() {
    return LookUp.AUTHORIZATION;
  }

  @Override
  public void take(Change change, Outcome found) {
    Attempt attempt = change.payment().authorization();
    Outcome outcome =
        Ownership.believeCharge(change, binding, Findings.inOurCurrency(change, found));
    if (send != attempt.sends() || attempt.is(CallState.UNSENT)) {
      // The search for abandoned attempts covers whatever this one was about.
      return;
    }
    if (attempt.is(CallState.APPROVED)) {
      attempt.stopLookUps();
    } else if (attempt.is(CallState.DECLINED) && !(outcome instanceof Outcome.Approved)) {
      watchForLatePayment(change);
    } else if (Findings.isFinding(outcome) && !isSpare(change, outcome)) {
      AuthorizationResults.take(change, outcome);
    } else if (attempt.isAwaited()) {
      takeSilence(change, outcome);
    }
  }

  private static boolean isSpare(Change change, Outcome outcome) {
    return change.payment().spareCharge(Findings.receipt(outcome).id()).isPresent();
  }

  private void takeSilence(Change change, Outcome outcome) {
    Attempt attempt = change.payment().authorization();
    boolean waited = attempt.hasWaited(startedAt, binding);
    if (waited && binding.provesAbsence() && outcome instanceof Outcome.Absent) {
      AuthorizationResults.provedAbsent(change, false);
    } else if (waited && !binding.provesAbsence() && !(outcome instanceof Outcome.NotSent)) {
      attempt.lookUpFailed(true, change.moment());
    } else {
      attempt.lookUpLater(change.moment());
    }
  }

  private static void watchForLatePayment(Change change) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    // Nobody can stop an invoice from being paid until its due date.
    boolean invoice = payment.terms().method().kind() == PaymentMethod.Kind.INVOICE;
    Instant end =
        Moment.later(
            attempt.since().plus(LATE_PAYMENT_WATCH), invoice ? payment.cancelsAt() : null);
    if (change.now().isBefore(end) || attempt.lookUpRequested()) {
      attempt.lookUpLater(change.moment());
    } else {
      attempt.stopLookUps();
    }
  }
}
