package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.model.Outcome;
import io.cardlane.model.SecureProxy;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import org.jspecify.annotations.Nullable;

/**
 * Sends the authorisation.
 *
 * @param unnamed the charge as a look-up would have to find it if the reply were lost
 */
record AuthorizeCall(
    Binding binding,
    int send,
    Authorization authorization,
    @Nullable SecureProxy proxy,
    Charge unnamed)
    implements AcquirerCall {
  @Override
  public String step() {
    return "authorize";
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return adapter.authorize(caller, authorization);
  }

  @Override
  public KnownLookUp lookUpOfSuccess() {
    return new KnownLookUp(
        LookUp.AUTHORIZATION, (adapter, caller) -> adapter.lookUp(caller, unnamed));
  }

  @Override
  public void take(Change change, Outcome reply) {
    Attempt attempt = change.payment().authorization();
    boolean latest = send == attempt.sends();
    if (latest) {
      change.payment().callback().keepBackUntil(null);
    }
    Outcome outcome = believed(change, Findings.ofResend(attempt, reply));
    if (!Findings.isFinding(outcome)) {
      attempt.takeFailure(send, outcome, change.moment());
    } else if (latest || !Findings.isDead(outcome)) {
      AuthorizationResults.takeOfAnyAttempt(change, binding, outcome);
    }
  }

  /** Some acquirers give every refusal the same id. A refusal of this very call needs none. */
  private Outcome believed(Change change, Outcome reply) {
    String id = Findings.receipt(reply).id();
    if (reply instanceof Outcome.Declined declined
        && !declined.holdRemains()
        && id != null
        && change.owner(Ownership.ofCharge(change.key(), binding, id)) != null) {
      return new Outcome.Declined(declined.code(), declined.message());
    }
    return Ownership.believeCharge(change, binding, Findings.inOurCurrency(change, reply));
  }
}
