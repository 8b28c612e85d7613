package io.cardlane.payment;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.Attempt.State;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What news from outside a reply does to a payment. */
final class Notices {
  private static final int REMEMBERED_EVENTS = 100;

  private Notices() {}

  /**
   * Schedules a look-up of whatever may have changed. It is all that an unverified source can do.
   */
  static void nudge(Turn turn) {
    Payment payment = turn.payment();
    Attempt authorization = payment.authorization;
    if (authorization.isOpen() || authorization.is(State.DECLINED)) {
      authorization.nudge(turn);
    }
    payment.movements.stream()
        .map(movement -> movement.attempt)
        .filter(Attempt::isOpen)
        .forEach(attempt -> attempt.nudge(turn));
    Instant soon = turn.now.plus(turn.timing.interval());
    payment.strays.stream()
        .filter(stray -> stray.dueAt.isAfter(soon))
        .forEach(stray -> stray.dueAt = soon);
  }

  /**
   * @param verified the ids of the merchant's accounts at this acquirer that vouch for the notice
   */
  static void take(Turn turn, String acquirer, Set<String> verified, Notice notice) {
    Payment payment = turn.payment();
    boolean owned =
        payment.binding != null
            && payment.binding.acquirer().equals(acquirer)
            && verified.contains(payment.binding.account());
    String ownId = payment.authorization.receipt.id();
    boolean anothers =
        notice.news() instanceof Notice.Authorized
            && ownId != null
            && notice.acquirerId() != null
            && !ownId.equals(notice.acquirerId())
            && !payment.authorization.is(State.DECLINED);
    if (!owned || anothers || notice.news() instanceof Notice.Hint) {
      nudge(turn);
    } else if (isNew(payment, notice.eventId())) {
      if (notice.news() instanceof Notice.Authorized authorized) {
        takeAuthorized(turn, authorized);
      } else if (notice.news() instanceof Notice.Operated operated) {
        takeOperated(turn, operated);
        if (operated.kind() == OperationKind.CANCEL
            && operated.outcome() instanceof Outcome.Approved
            && ownId != null
            && ownId.equals(notice.acquirerId())) {
          // Whoever ended the hold, a cancel of ours would now be refused for ever.
          Release.holdIsGone(payment);
        }
      } else if (notice.news() instanceof Notice.Chargeback chargeback) {
        turn.note(
            "webhook",
            "chargeback",
            chargeback.amount() == null ? null : chargeback.amount().toString());
        turn.flag(Alert.CHARGEBACK, "the shopper disputes this payment");
      }
    }
  }

  private static void takeAuthorized(Turn turn, Notice.Authorized news) {
    turn.note("webhook", news.outcome().label(), "authorisation");
    if (matches(turn, news.amount(), turn.payment().terms().amount())
        && Attempt.isFinding(news.outcome())) {
      Authorizations.takeFinding(turn, news.outcome());
    } else {
      nudge(turn);
    }
  }

  private static void takeOperated(Turn turn, Notice.Operated news) {
    Movement movement = find(turn.payment(), news).orElse(null);
    turn.note(
        "webhook",
        news.outcome().label(),
        news.kind().label() + (movement == null ? " that Cardlane did not ask for" : ""));
    if (movement == null
        || !Attempt.isFinding(news.outcome())
        || (news.kind() != OperationKind.CANCEL
            && !matches(turn, news.amount(), movement.amount))) {
      nudge(turn);
    } else if (news.late() && news.outcome() instanceof Outcome.Declined declined) {
      Movements.takeLateFailure(turn, movement, declined);
    } else {
      Movements.takeFinding(turn, movement, news.outcome());
    }
  }

  private static Optional<Movement> find(Payment payment, Notice.Operated news) {
    String id = Movements.receiptOf(news.outcome()).id();
    Predicate<Movement> ofKind = movement -> movement.kind == news.kind();
    // With a reference that is not the payment's, the event is about that operation or none of
    // ours.
    boolean unnamed =
        news.operationReference() == null || news.operationReference().equals(payment.reference);
    return payment
        .movement(ofKind.and(movement -> movement.reference.equals(news.operationReference())))
        .or(
            () ->
                payment.movement(
                    ofKind.and(movement -> id != null && id.equals(movement.attempt.receipt.id()))))
        .or(
            () ->
                payment.movement(
                    ofKind.and(
                        movement ->
                            unnamed
                                && movement.attempt.isOpen()
                                && movement.attempt.receipt.id() == null
                                && (news.kind() != OperationKind.REFUND
                                    || movement.amount.equals(news.amount())))));
  }

  private static boolean matches(Turn turn, @Nullable Money told, Money ours) {
    boolean same = told == null || told.equals(ours) || turn.payment().terms().verificationOnly();
    if (!same) {
      turn.flag(
          Alert.AMOUNT_DIFFERS, "a webhook speaks of " + told + " where the ledger has " + ours);
    }
    return same;
  }

  private static boolean isNew(Payment payment, String eventId) {
    if (payment.seenEvents.contains(eventId)) {
      return false;
    }
    if (payment.seenEvents.size() >= REMEMBERED_EVENTS) {
      payment.seenEvents.remove(0);
    }
    return payment.seenEvents.add(eventId);
  }
}
