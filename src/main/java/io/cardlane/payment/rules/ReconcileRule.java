package io.cardlane.payment.rules;

import io.cardlane.acquirer.Charge;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Payment;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;

/** Holds a payment against the totals that its acquirer states, with no write if they agree. */
public final class ReconcileRule {
  private final Charge charge;
  private final BooksMark mark;

  private ReconcileRule(Change change) {
    this.charge = Descriptions.charge(change, Set.of());
    this.mark = BooksMark.of(change.payment());
  }

  /** Whether the acquirer ever held or took money for it. */
  public static boolean appliesTo(Payment payment) {
    return TotalsCall.hasMoney(payment);
  }

  /** Empty while a call is open, since totals may or may not show it. */
  public static Optional<ReconcileRule> before(Change change) {
    return isQuiet(change.payment()) ? Optional.of(new ReconcileRule(change)) : Optional.empty();
  }

  /** What to ask the adapter about. */
  public Charge charge() {
    return charge;
  }

  public CheckResult take(Change change, Outcome.Totals totals) {
    Payment payment = change.payment();
    if (!mark.fits(payment) || !totals.captured().currency().equals(charge.amount().currency())) {
      return CheckResult.NOT_COMPARED;
    }
    String stated =
        "%s held, %s captured and %s refunded"
            .formatted(totals.held(), totals.captured(), totals.refunded());
    change.log("reconcile", "totals", stated);
    TotalsCall.book(change, totals);
    boolean booked = !mark.fits(payment);
    Amounts amounts = change.amounts();
    long captured = totals.captured().minorUnits() - amounts.captured();
    long refunded = totals.refunded().minorUnits() - amounts.refunded();
    if (captured == 0 && refunded == 0 && totals.held().minorUnits() == amounts.held()) {
      return new CheckResult(true, booked, 0);
    }
    if (mayLag(change)) {
      return new CheckResult(false, booked, 0);
    }
    String message =
        "the acquirer states %s, where the ledger has %s, %s and %s"
            .formatted(
                stated,
                change.money(Math.max(0, amounts.held())),
                change.money(amounts.captured()),
                change.money(amounts.refunded()));
    return new CheckResult(true, alertOnce(change, message) || booked, captured - refunded);
  }

  static boolean isQuiet(Payment payment) {
    return !payment.authorization().isOpen() && !payment.isBusy();
  }

  /**
   * Alerts on what cannot be booked, unless an earlier reading has.
   *
   * @return whether it is new
   */
  static boolean alertOnce(Change change, String message) {
    boolean isNew = change.payment().addEvent(message);
    if (isNew) {
      change.log("reconcile", "differs", message);
      change.raise(Alert.AMOUNT_DIFFERS, message);
    }
    return isNew;
  }

  /** Whether a call ended so lately that the acquirer's totals need not show it yet. */
  private static boolean mayLag(Change change) {
    Payment payment = change.payment();
    Instant shownUpTo = change.now().minus(payment.binding().absentAfter());
    return payment.authorization().since().isAfter(shownUpTo)
        || payment.has(
            each -> each.attempt().isDecided() && each.attempt().since().isAfter(shownUpTo));
  }
}
