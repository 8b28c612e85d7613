package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.AbandonedAttempt;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Looks at one account for a charge that the ledger does not have: an attempt that was proved
 * absent, or one that a restore has lost.
 */
record AttemptSearch(Binding binding, Charge charge) implements AcquirerCall {
  /** The next look for an abandoned attempt; null if it is put off or no longer needed. */
  static @Nullable AttemptSearch watch(Change change, AbandonedAttempt abandoned) {
    Payment payment = change.payment();
    Attempt own = payment.authorization();
    Schedule schedule = abandoned.schedule();
    if (schedule.isOlderThanADay(change.moment())) {
      payment.remove(abandoned);
      return null;
    }
    boolean mistakableForOwn =
        payment.binding().isAt(abandoned.binding())
            && own.id() == null
            && (own.isOpen() || own.is(CallState.APPROVED));
    if (mistakableForOwn) {
      payment.put(abandoned.with(schedule.postponed(change.moment())));
      return null;
    }
    payment.put(abandoned.with(schedule.at(change.moment().leaseEnd())));
    return at(payment, abandoned.binding(), abandoned.sentAt());
  }

  static AttemptSearch at(Payment payment, Binding binding, Instant sentAt) {
    Set<String> known = new HashSet<>();
    payment.spareCharges().forEach(spare -> known.add(spare.id()));
    String own = payment.authorization().id();
    if (own != null && payment.binding().isAt(binding)) {
      known.add(own);
    }
    return new AttemptSearch(binding, Descriptions.unnamedCharge(payment, sentAt, known));
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    return AcquirerCall.absentIfUnsupported(adapter.lookUp(caller, charge));
  }

  @Override
  public void take(Change change, Outcome found) {
    Payment payment = change.payment();
    payment
        .abandonedAt(binding)
        .ifPresent(old -> payment.put(old.with(old.schedule().postponed(change.moment()))));
    Outcome outcome =
        Ownership.believeCharge(change, binding, Findings.inOurCurrency(change, found));
    // Once something has replaced the attempt, it matters only while it holds money.
    if (Findings.isFinding(outcome)
        && (!Findings.isDead(outcome) || payment.authorization().is(CallState.UNSENT))) {
      AuthorizationResults.takeOfAnyAttempt(change, binding, outcome);
    }
  }
}
