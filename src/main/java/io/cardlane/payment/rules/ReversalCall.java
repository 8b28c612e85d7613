package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.Payment;
import java.util.Set;

/** Undoes, by our reference, an unknown authorisation whose absence no look-up can prove. */
record ReversalCall(Binding binding, Charge charge) implements AcquirerCall {
  static ReversalCall start(Change change) {
    Payment payment = change.payment();
    payment.reversalSent(true);
    payment.authorization().startLookUp(change.moment());
    return new ReversalCall(payment.binding(), Descriptions.charge(change, Set.of()));
  }

  @Override
  public String step() {
    return "reverse";
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return adapter.reverse(caller, charge);
  }

  @Override
  public void take(Change change, Outcome outcome) {
    Attempt attempt = change.payment().authorization();
    if (outcome instanceof Outcome.Approved) {
      AuthorizationResults.withdrawn(
          change, "reversed", "The acquirer never answered, so the authorisation was reversed");
    } else if (attempt.isAwaited()) {
      attempt.lookUpLater(change.moment());
    }
  }
}
