package io.cardlane.payment.rules;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import io.cardlane.payment.state.Terms;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What news from outside a reply does to a payment. */
public final class WebhookRule {
  private WebhookRule() {}

  /** Has whatever may have changed looked up. It is all that an unverified source can do. */
  public static void takeHint(Change change) {
    if (change.wasCreated()) {
      lookUpWhatIsOpen(change);
      if (change.payment().isBound()) {
        change.payment().totalsCheck().request(change.moment());
      }
    }
  }

  /**
   * @param verified the ids of the merchant's accounts at this acquirer that vouch for the notice
   */
  public static void take(Change change, String acquirer, Set<String> verified, Notice notice) {
    Payment payment = change.payment();
    boolean vouchedFor =
        payment.isBound()
            && payment.binding().acquirer().equals(acquirer)
            && verified.contains(payment.binding().account());
    if (!vouchedFor || notice.news() instanceof Notice.Hint) {
      takeHint(change);
    } else if (payment.addEvent(notice.eventId())) {
      if (payment.binding().provesAbsence()) {
        // An acquirer that can be asked may have done more than this one event tells.
        payment.totalsCheck().request(change.moment());
      }
      if (notice.news() instanceof Notice.Authorized authorized) {
        takeAuthorized(change, notice, authorized);
      } else if (isAboutAnotherCharge(payment, notice)) {
        takeHint(change);
      } else if (notice.news() instanceof Notice.Operated operated) {
        takeOperated(change, operated);
      } else if (notice.news() instanceof Notice.Chargeback chargeback) {
        takeChargeback(change, chargeback.amount());
      }
    }
  }

  static void lookUpWhatIsOpen(Change change) {
    Payment payment = change.payment();
    Moment moment = change.moment();
    Attempt authorization = payment.authorization();
    if (authorization.isOpen()
        || (authorization.is(CallState.DECLINED) && payment.acquirer().total(Kind.HELD) == 0)) {
      authorization.requestLookUp(moment);
    }
    for (OperationRecord operation : payment.operations()) {
      Schedule watch = operation.watch();
      if (operation.attempt().isOpen()) {
        operation.attempt().requestLookUp(moment);
      } else if (watch != null) {
        operation.watch(watch.hurried(moment));
      }
    }
    payment
        .abandonedAttempts()
        .forEach(old -> payment.put(old.with(old.schedule().hurried(moment))));
  }

  private static boolean isAboutAnotherCharge(Payment payment, Notice notice) {
    return payment.spareCharge(notice.acquirerId()).isPresent();
  }

  private static void takeAuthorized(Change change, Notice notice, Notice.Authorized news) {
    Payment payment = change.payment();
    Terms terms = payment.terms();
    change.log("webhook", news.outcome().label(), "authorisation");
    if (!news.amount().equals(terms.amount()) && !terms.verificationOnly()) {
      change.raise(
          Alert.AMOUNT_DIFFERS,
          "a webhook speaks of " + news.amount() + " where the ledger has " + terms.amount());
      takeHint(change);
      return;
    }
    Outcome outcome =
        Ownership.believeCharge(
            change, payment.binding(), Findings.inOurCurrency(change, news.outcome()));
    Attempt attempt = payment.authorization();
    boolean sameCharge =
        attempt.id() == null
            || notice.acquirerId() == null
            || notice.acquirerId().equals(attempt.id());
    // A charge may get another id as the shopper completes it, if it is the only one.
    boolean completed = attempt.is(CallState.PENDING) && payment.abandonedAttempts().isEmpty();
    if (!Findings.isFinding(outcome) || (!sameCharge && !(outcome instanceof Outcome.Approved))) {
      takeHint(change);
    } else if (completed || (sameCharge && !attempt.is(CallState.UNSENT))) {
      AuthorizationResults.take(change, outcome);
    } else {
      AuthorizationResults.takeOfAnyAttempt(change, payment.binding(), outcome);
    }
  }

  private static void takeOperated(Change change, Notice.Operated news) {
    OperationRecord operation = find(change.payment(), news);
    change.log(
        "webhook",
        news.outcome().label(),
        news.kind().label() + (operation == null ? " that Cardlane did not ask for" : ""));
    Outcome stated =
        news.outcome() instanceof Outcome.Approved approved && news.amount() != null
            ? new Outcome.Approved(approved.receipt(), news.amount(), approved.captured())
            : news.outcome();
    if (operation == null) {
      takeUnasked(change, news, stated);
      return;
    }
    Outcome outcome = OperationResults.believed(change, operation, stated);
    if (!Findings.isFinding(outcome)) {
      takeHint(change);
    } else if (outcome instanceof Outcome.Approved) {
      boolean wasApproved = operation.is(CallState.APPROVED);
      takeSuccess(change, operation, outcome);
      if (!wasApproved && !operation.reference().equals(news.operationReference())) {
        OperationResults.watchForTwin(change, operation);
      }
    } else if (outcome instanceof Outcome.Declined failure
        && news.late()
        && mayHaveSucceeded(change, operation)) {
      OperationResults.takeBack(change, operation, failure);
    } else {
      OperationResults.take(change, operation, outcome);
    }
  }

  /** With no look-up to ask, a late failure that overtook its success must be taken at its word. */
  private static boolean mayHaveSucceeded(Change change, OperationRecord operation) {
    return operation.is(CallState.APPROVED)
        || (operation.attempt().isOpen() && !change.payment().binding().provesAbsence());
  }

  /** After a failure, a success may be the acquirer's retry, or the first success arriving late. */
  private static void takeSuccess(Change change, OperationRecord operation, Outcome success) {
    Attempt attempt = operation.attempt();
    String id = Findings.receipt(success).id();
    boolean mayBeStale =
        operation.hasFailed() && (id == null || attempt.id() == null || id.equals(attempt.id()));
    if (mayBeStale && change.payment().binding().provesAbsence()) {
      attempt.requestLookUp(change.moment());
    } else if (!mayBeStale || operation.announced() || attempt.is(CallState.DECLINED)) {
      OperationResults.take(change, operation, success);
    }
    operation.markAnnounced();
  }

  /** Somebody acted in the acquirer's portal, or the acquirer did by itself. */
  private static void takeUnasked(Change change, Notice.Operated news, Outcome outcome) {
    Payment payment = change.payment();
    String id = Ownership.idOf(payment, Findings.receipt(outcome));
    Money amount = news.amount();
    takeHint(change);
    if (outcome instanceof Outcome.Declined && news.late() && id != null) {
      payment.acquirer().remove(entry -> entry.reference() == null && id.equals(entry.id()));
    }
    if (!(outcome instanceof Outcome.Approved)) {
      return;
    }
    if (news.kind() == OperationKind.CANCEL) {
      // Whoever ended the hold, a cancel of ours would now be refused for ever.
      payment.acquirer().releaseRest(null);
    } else if (OperationResults.hasItsOneCapture(change, news.kind())) {
      return;
    } else if (id != null
        && amount != null
        && isOurCurrency(payment, amount)
        && payment.authorization().is(CallState.APPROVED)) {
      OperationResults.bookUnasked(change, news.kind(), amount, id);
    } else {
      change.raise(
          Alert.AMOUNT_DIFFERS,
          "a webhook tells of a "
              + news.kind().label()
              + " that Cardlane did not ask for and cannot place");
    }
  }

  /** One that a reconciliation has booked is not booked again, but alerts in case it is another. */
  private static void takeChargeback(Change change, @Nullable Money stated) {
    AcquirerSide acquirer = change.payment().acquirer();
    long shown = acquirer.unannounced();
    Money amount =
        stated != null && isOurCurrency(change.payment(), stated)
            ? stated
            : change.money(shown > 0 ? shown : Math.max(0, change.amounts().kept()));
    long booked = Math.min(shown, amount.minorUnits());
    acquirer.addUnannounced(-booked);
    if (amount.minorUnits() > booked) {
      Money rest = change.money(amount.minorUnits() - booked);
      acquirer.add(new Entry(Kind.CHARGED_BACK, rest, null, null));
    }
    change.log("webhook", "chargeback", amount.toString());
    TotalsCall.raiseChargeback(change, amount);
  }

  /** By our reference, then by the acquirer's id, and then, if it names neither, by its amount. */
  private static @Nullable OperationRecord find(Payment payment, Notice.Operated news) {
    String id = Ownership.idOf(payment, Findings.receipt(news.outcome()));
    String reference = news.operationReference();
    boolean isTheOnlyOne =
        news.kind() == OperationKind.CANCEL
            || (news.kind() == OperationKind.CAPTURE
                && (!payment.binding().multipleCaptures() || news.amount() == null));
    Predicate<OperationRecord> ofKind = each -> each.kind() == news.kind();
    Predicate<OperationRecord> alike =
        ofKind.and(
            each ->
                (reference == null || reference.equals(payment.reference()))
                    && (id == null || !hasOwnId(payment, each))
                    && (isTheOnlyOne || each.amount().equals(news.amount())));
    return payment
        .operation(ofKind.and(each -> each.reference().equals(reference)))
        .or(
            () ->
                payment.operation(ofKind.and(each -> id != null && id.equals(each.attempt().id()))))
        .or(() -> payment.operation(alike.and(each -> each.attempt().isOpen())))
        .or(
            () ->
                payment.operation(
                    alike.and(each -> each.is(CallState.APPROVED) && !each.announced())))
        .or(
            () ->
                payment.operation(
                    alike.and(each -> each.is(CallState.UNSENT) && each.watch() != null)))
        .orElse(null);
  }

  private static boolean hasOwnId(Payment payment, OperationRecord operation) {
    String id = Ownership.idOf(payment, operation.attempt().receipt());
    return id != null && !id.equals(operation.reference());
  }

  private static boolean isOurCurrency(Payment payment, Money amount) {
    return amount.currency().equals(payment.terms().amount().currency());
  }
}
