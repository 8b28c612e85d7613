package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import io.cardlane.payment.state.Schedule;
import io.cardlane.payment.state.SpareCharge;
import java.util.Set;

/**
 * Voids a spare charge, or after a failed void reads what has become of it.
 *
 * @param undo always for the whole amount under one reference, so a repeat cannot give back more
 */
record SpareChargeCall(SpareCharge spare, Operation undo) implements AcquirerCall {
  static SpareChargeCall start(Change change, SpareCharge spare) {
    Payment payment = change.payment();
    Schedule schedule = requireNonNull(spare.schedule());
    payment.put(
        spare.with(spare.captured(), spare.lookUpNext(), schedule.at(change.moment().leaseEnd())));
    OperationKind kind = spare.captured() ? OperationKind.REFUND : OperationKind.CANCEL;
    Money zero = change.money(0);
    Charge charge =
        new Charge(
            payment.reference(),
            payment.terms().method(),
            spare.amount(),
            payment.createdAt(),
            spare.receipt(),
            spare.captured() ? spare.amount() : zero,
            zero,
            Set.of());
    String reference = References.ofOperation(change.key(), kind, "spare " + spare.id(), 1);
    return new SpareChargeCall(
        spare,
        new Operation(
            kind, reference, spare.amount(), schedule.since(), Receipt.NONE, charge, Extras.NONE));
  }

  @Override
  public Binding binding() {
    return spare.binding();
  }

  @Override
  public String step() {
    return spare.lookUpNext() ? LOOK_UP : "void";
  }

  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    if (!spare.lookUpNext()) {
      return adapter.perform(caller, undo);
    }
    // A charge that was captured and refunded can still read as approved.
    return spare.captured() ? adapter.lookUp(caller, undo) : adapter.lookUp(caller, undo.charge());
  }

  @Override
  public void take(Change change, Outcome outcome) {
    Schedule schedule = change.payment().spareCharge(spare.id()).orElseThrow().schedule();
    if (schedule == null) {
      return;
    }
    boolean readsTheCharge = spare.lookUpNext() && !spare.captured();
    boolean gone = readsTheCharge ? Findings.isDead(outcome) : Findings.isAlive(outcome);
    change
        .payment()
        .put(
            spare.with(
                spare.captured() || (readsTheCharge && Findings.isCaptured(outcome)),
                !spare.lookUpNext(),
                gone ? null : schedule.postponed(change.moment())));
  }
}
