package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.TotalsCheck;
import java.time.Instant;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads the acquirer's totals, matches them to the entries that exist, and books the rest. */
record TotalsCall(Binding binding, Charge charge, BooksMark mark) implements AcquirerCall {
  /** When a reading may start; null if none is wanted, or something must end first. */
  static @Nullable Instant dueAt(Payment payment) {
    return payment.authorization().isOpen() || !hasMoney(payment) || payment.isBusy()
        ? null
        : payment.totalsCheck().dueAt();
  }

  /** Whether money must wait for a reading. */
  static boolean isAwaited(Payment payment) {
    return payment.totalsCheck().isRequired() && dueAt(payment) != null;
  }

  /** Has money wait for a reading, unless there has been one since then. */
  static void requireSince(Change change, Instant time) {
    TotalsCheck check = change.payment().totalsCheck();
    if (!check.endedSince(time) && hasMoney(change.payment())) {
      check.require(change.moment());
    }
  }

  /** Null if it is not yet due, or another node is making it. */
  static @Nullable TotalsCall startIfDue(Change change) {
    Payment payment = change.payment();
    Instant due = dueAt(payment);
    if (due == null || due.isAfter(change.now())) {
      return null;
    }
    payment.totalsCheck().start(change.moment());
    return new TotalsCall(
        payment.binding(), Descriptions.charge(change, Set.of()), BooksMark.of(payment));
  }

  /** Where an adapter states no totals, its look-up at least says whether the charge is alive. */
  @Override
  public Exchange exchange(Adapter adapter, Caller caller) {
    Exchange totals = adapter.totals(caller, charge);
    return totals instanceof Exchange.Done done && done.outcome() instanceof Outcome.Unknown
        ? AcquirerCall.absentIfUnsupported(adapter.lookUp(caller, charge))
        : totals;
  }

  @Override
  public String label(Outcome outcome) {
    return outcome instanceof Outcome.Absent ? "no totals" : outcome.label();
  }

  @Override
  public void take(Change change, Outcome outcome) {
    Payment payment = change.payment();
    TotalsCheck check = payment.totalsCheck();
    if (!mark.fits(payment)) {
      check.discard(change.moment());
    } else if (isUsable(outcome)) {
      check.succeed(change.moment());
      if (outcome instanceof Outcome.Totals totals) {
        book(change, totals);
      } else {
        bookState(change, outcome);
      }
    } else {
      check.fail(change.moment());
    }
  }

  private boolean isUsable(Outcome outcome) {
    if (outcome instanceof Outcome.Totals totals) {
      return totals.captured().currency().equals(charge.amount().currency());
    }
    String id = Findings.receipt(outcome).id();
    return outcome instanceof Outcome.Absent
        || (Findings.isFinding(outcome) && (id == null || id.equals(charge.receipt().id())));
  }

  /** Totals may lag behind an operation, so in general only what they add is believed. */
  static void book(Change change, Outcome.Totals totals) {
    Payment payment = change.payment();
    AcquirerSide acquirer = payment.acquirer();
    Amounts amounts = change.amounts();
    long moreCaptured = totals.captured().minorUnits() - amounts.captured();
    if (moreCaptured > 0) {
      bookMore(change, OperationKind.CAPTURE, moreCaptured, null);
    } else if (moreCaptured < 0
        && !totals.captured().isZero()
        && !payment.binding().multipleCaptures()) {
      // A hold's one capture cannot be partly visible: it was smaller than the books have it.
      acquirer.shrink(acquirer.first(Kind.CAPTURED, entry -> true).orElseThrow(), -moreCaptured);
    }
    long refunded = totals.refunded().minorUnits();
    new TreeMap<>(totals.refunds())
        .forEach(
            (id, amount) -> {
              if (amount.minorUnits() <= refunded - amounts.refunded()
                  && acquirer.first(Kind.REFUNDED, entry -> id.equals(entry.id())).isEmpty()) {
                bookMore(change, OperationKind.REFUND, amount.minorUnits(), id);
              }
            });
    if (refunded > amounts.refunded()) {
      bookMore(change, OperationKind.REFUND, refunded - amounts.refunded(), null);
    }
    long moreDisputed =
        Math.min(totals.chargedBack().minorUnits() - amounts.chargedBack(), amounts.kept());
    if (moreDisputed > 0) {
      bookChargeback(change, change.money(moreDisputed), null);
    }
    if (totals.held().isZero()) {
      acquirer.releaseRest(null);
    }
  }

  /** Gives the money to an operation of ours that may still land, or else books it as it is. */
  static void bookMore(Change change, OperationKind kind, long minorUnits, @Nullable String id) {
    Money amount = change.money(minorUnits);
    OperationRecord ours =
        change
            .payment()
            .operation(
                each ->
                    each.isLike(kind, amount)
                        && (each.is(CallState.TAKEN_BACK)
                            || (each.watch() != null && !each.is(CallState.APPROVED)))
                        && Ownership.conflict(change, each, Receipt.of(id)) == null)
            .orElse(null);
    if (ours == null || OperationResults.hasItsOneCapture(change, kind)) {
      OperationResults.bookShown(change, kind, amount, id);
    } else {
      OperationResults.approveShown(change, ours, Receipt.of(id));
    }
  }

  /** For one that totals or a statement show, whose webhook may still come. */
  static void bookChargeback(Change change, Money amount, @Nullable String id) {
    AcquirerSide acquirer = change.payment().acquirer();
    acquirer.add(new Entry(Kind.CHARGED_BACK, amount, id, null));
    acquirer.addUnannounced(amount.minorUnits());
    raiseChargeback(change, amount);
  }

  static void raiseChargeback(Change change, Money amount) {
    change.raise(Alert.CHARGEBACK, "the shopper disputes " + amount + " of this payment");
  }

  private static void bookState(Change change, Outcome state) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    if (Findings.isDead(state)) {
      payment.acquirer().releaseRest(null);
      // A charge that takes no refund and reads as voided has been given back.
      if (amounts.kept() > 0
          && payment.has(
              each -> each.kind() == OperationKind.REFUND && each.is(CallState.DECLINED))) {
        OperationResults.bookShown(
            change, OperationKind.REFUND, change.money(amounts.kept()), null);
      }
    } else if (Findings.isCaptured(state) && amounts.captured() == 0 && amounts.open() == 0) {
      // How much is not stated, so this is only good enough for giving it back.
      bookMore(change, OperationKind.CAPTURE, amounts.authorized(), null);
    }
  }

  static boolean hasMoney(Payment payment) {
    return payment.acquirer().total(Kind.HELD) > 0;
  }
}
