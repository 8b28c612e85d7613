package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AbandonedAttempt;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import io.cardlane.payment.state.SpareCharge;
import io.cardlane.payment.state.Terms;
import java.time.Instant;

/** Books what an acquirer says of a charge under the payment's reference, from any source. */
final class AuthorizationResults {
  private AuthorizationResults() {}

  /** Takes a finding that may be about another attempt than the payment's current one. */
  static void takeOfAnyAttempt(Change change, Binding at, Outcome finding) {
    Payment payment = change.payment();
    if (payment.spareCharge(Findings.receipt(finding).id()).isPresent()) {
      return;
    }
    if (payment.authorization().is(CallState.UNSENT)) {
      // Nothing has replaced it, so it is simply the payment's authorisation, found late.
      payment.bind(at);
      take(change, finding);
    } else if (!isAnotherCharge(payment, at, finding)) {
      take(change, finding);
    } else if (!Findings.isDead(finding)) {
      addSpare(change, at, finding);
    }
  }

  /** Takes a finding about the current attempt. An older fact never undoes a newer one. */
  static void take(Change change, Outcome finding) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    if (finding instanceof Outcome.Approved approved && !attempt.is(CallState.APPROVED)) {
      approve(change, approved);
    } else if (finding instanceof Outcome.Declined declined && !attempt.isDecided()) {
      decline(change, declined);
    } else if (finding instanceof Outcome.Pending pending && !attempt.isDecided()) {
      attempt.keepPending(pending.receipt(), change.moment());
      if (payment.action() == null) {
        payment.askShopper(pending.action());
      }
    }
  }

  /**
   * Closes a pending or unknown authorisation that we have withdrawn, and watches it for a time.
   */
  static void withdrawn(Change change, String code, String message) {
    Attempt attempt = change.payment().authorization();
    if (attempt.isAwaited()) {
      decline(change, new Outcome.Declined(code, message));
      attempt.lookUpLater(change.moment());
    }
  }

  static void provedAbsent(Change change, boolean byOperator) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    Instant sentAt =
        payment
            .abandonedAt(payment.binding())
            .map(AbandonedAttempt::sentAt)
            .orElse(attempt.sentAtOr(change.now()));
    payment.put(new AbandonedAttempt(payment.binding(), sentAt, Schedule.begin(change.moment())));
    attempt.markAbsent(byOperator, change.moment());
    if (payment.reversalSent()) {
      // That reversal could still meet a resend, which carries the same reference.
      Verdicts.deny(change, "reversed", "The acquirer never received the authorisation");
    } else {
      change.log("recover", "absent", "the next Create sends it again");
    }
  }

  private static boolean isAnotherCharge(Payment payment, Binding at, Outcome finding) {
    String own = payment.authorization().id();
    String id = Findings.receipt(finding).id();
    if (!payment.binding().isAt(at)) {
      return true;
    }
    return own == null
        ? payment.authorization().is(CallState.DECLINED) && finding instanceof Outcome.Pending
        : id != null && !id.equals(own);
  }

  private static void addSpare(Change change, Binding at, Outcome finding) {
    Payment payment = change.payment();
    Receipt receipt = Findings.receipt(finding);
    String id = receipt.id();
    change.raise(
        Alert.ABANDONED_ATTEMPT_FOUND,
        "an attempt that seemed absent turned up at "
            + at.acquirer()
            + (id == null
                ? " with no id, so it must be voided by hand"
                : " as " + id + "; Cardlane voids it"));
    if (id != null) {
      Schedule now = new Schedule(change.now(), change.now());
      Money amount = amountOf(payment, finding);
      payment.put(
          new SpareCharge(id, at, receipt, amount, Findings.isCaptured(finding), false, now));
    }
  }

  private static void decline(Change change, Outcome.Declined declined) {
    Payment payment = change.payment();
    Attempt attempt = payment.authorization();
    boolean wasPayable = attempt.is(CallState.PENDING);
    attempt.decline(declined, change.moment());
    payment.askShopper(null);
    if (declined.holdRemains()) {
      book(payment, Kind.HELD, payment.terms().amount());
    } else if (wasPayable) {
      // A payment can land just as its charge expires or is removed.
      attempt.lookUpLater(change.moment());
    }
    Verdicts.deny(change, declined.code(), declined.message());
  }

  private static void approve(Change change, Outcome.Approved approved) {
    Payment payment = change.payment();
    Money got = amountOf(payment, approved);
    payment.authorization().approve(approved.receipt(), change.moment());
    payment.askShopper(null);
    payment.retryUndo(null);
    if (change.amounts().captured() == 0) {
      if (change.amounts().held() == 0) {
        book(payment, Kind.HELD, got);
      }
      if (approved.captured()) {
        book(payment, Kind.CAPTURED, got);
      }
    }
    if (approved.captured() && !payment.terms().paysAtOnce()) {
      // Somebody captured the hold, perhaps in part, and may have refunded some since.
      payment.totalsCheck().require(change.moment());
    }
    compareWithOrder(change, got, approved.captured());
    if (payment.reversalSent()) {
      // Our reversal may have taken the hold away, so the approval cannot be relied on.
      Verdicts.deny(change, "reversed", "The approval came after its reversal was sent");
    }
    Verdicts.approve(change);
  }

  /** Too much money taken needs no alert from here: comparing the sides finds it. */
  private static void compareWithOrder(Change change, Money got, boolean captured) {
    Terms terms = change.payment().terms();
    boolean tooLittle = terms.amount().exceeds(got);
    if (terms.verificationOnly() || got.equals(terms.amount()) || (captured && !tooLittle)) {
      return;
    }
    change.raise(Alert.AMOUNT_DIFFERS, "asked for " + terms.amount() + " and got " + got);
    if (tooLittle) {
      Verdicts.deny(change, "amount-differs", "The acquirer approved only " + got);
    }
  }

  private static void book(Payment payment, Kind kind, Money amount) {
    payment.acquirer().add(new Entry(kind, amount, null, payment.reference()));
  }

  private static Money amountOf(Payment payment, Outcome finding) {
    return finding instanceof Outcome.Approved approved && approved.amount() != null
        ? approved.amount()
        : payment.terms().amount();
  }
}
