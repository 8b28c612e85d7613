package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Payment;
import java.time.Instant;

/** Posts the final status to a Gateway that has not heard it. */
public record CallbackCall(Secret url, Answer answer) implements NextCall {
  static CallbackCall start(Change change) {
    Payment payment = change.payment();
    payment.callback().start(change.moment());
    return new CallbackCall(
        requireNonNull(payment.terms().callbackUrl()), Verdicts.answer(change.key(), payment));
  }

  @Override
  public String step() {
    return "callback";
  }

  @Override
  public String label(Outcome outcome) {
    return outcome instanceof Outcome.Approved ? "delivered" : "failed";
  }

  @Override
  public void take(Change change, Outcome outcome) {
    Payment payment = change.payment();
    Instant until = payment.callback().until();
    if (outcome instanceof Outcome.Approved) {
      Verdicts.reported(payment, GatewaySide.FOR_CERTAIN);
    } else if (until != null) {
      Instant next = change.moment().nextTry(requireNonNull(payment.gateway().verdict()).at());
      payment.callback().retryAt(next.isAfter(until) ? null : next);
    }
  }
}
