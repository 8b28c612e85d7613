package io.cardlane.payment;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Charge;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;

/** What an authorisation's replies, look-ups and webhooks mean for its payment. */
final class Authorizations {
  /** A payment can land just as its charge expires or is removed. */
  private static final Duration LATE_PAYMENT_WATCH = Duration.ofHours(1);

  private Authorizations() {}

  static void takeReply(Turn turn, int send, Outcome outcome) {
    Payment payment = turn.payment();
    if (send == payment.authorization.sends) {
      payment.createOpenUntil = null;
    }
    if (payment.authorization.takeReply(turn, send, inOurCurrency(payment, outcome))) {
      conclude(turn, outcome);
    }
  }

  /** Takes what the acquirer says outside a reply. An older fact never undoes a newer one. */
  static void takeFinding(Turn turn, Outcome finding) {
    Payment payment = turn.payment();
    Attempt attempt = payment.authorization;
    if (attempt.is(State.DECLINED) && finding instanceof Outcome.Approved) {
      // Money came after we had closed the payment; an earlier cancel did not cover it.
      payment.movements.removeIf(movement -> movement.isDone(OperationKind.CANCEL));
      payment.holdLapsed = false;
    } else if (attempt.isFinal()) {
      return;
    }
    boolean wasPending = attempt.is(State.PENDING);
    attempt.take(turn, finding);
    conclude(turn, finding);
    if (wasPending && attempt.is(State.DECLINED)) {
      attempt.reschedule(turn);
    }
  }

  /** Closes a pending or unknown authorisation that we have withdrawn, and keeps an eye on it. */
  static void withdrawn(Turn turn, String code, String message) {
    Attempt attempt = turn.payment().authorization;
    if (attempt.isAwaited()) {
      takeFinding(turn, new Outcome.Declined(code, message));
      attempt.reschedule(turn);
    }
  }

  static void provedAbsent(Turn turn) {
    Strays.watch(turn);
    turn.payment().authorization.provedAbsent(turn);
    if (turn.payment().reversalSent) {
      // That reversal could still meet a resend, which carries the same reference.
      Verdicts.deny(turn, "reversed", "The acquirer never received the authorisation");
    } else {
      turn.note("recover", "absent", "the next Create sends it again");
    }
  }

  /** The chore that falls due at the authorisation's {@code dueAt}. */
  static void attend(Turn turn) {
    Payment payment = turn.payment();
    Attempt attempt = payment.authorization;
    if (attempt.is(State.SENDING)) {
      attempt.lapse(turn);
    }
    int send = attempt.sends;
    boolean announced = attempt.nudged;
    Charge charge = payment.charge(Set.of());
    attempt.startLookUp(turn);
    turn.effect =
        Effect.Call.direct(
            turn,
            "look-up",
            payment.binding(),
            (adapter, caller) -> adapter.lookUp(caller, charge),
            (next, outcome) -> {
              if (next.payment().authorization.sends == send) {
                takeLookUp(next, turn.now, announced, inOurCurrency(next.payment(), outcome));
              }
            });
  }

  private static void takeLookUp(Turn turn, Instant started, boolean announced, Outcome outcome) {
    Payment payment = turn.payment();
    Attempt attempt = payment.authorization;
    if (attempt.is(State.UNSENT)) {
      return;
    }
    if (attempt.is(State.PENDING)
        && outcome instanceof Outcome.Approved
        && payment.binding().webhooks()) {
      turn.announced = announced;
    }
    if (attempt.isFinal() && payment.authorized != null) {
      Release.takeLookUp(turn, outcome);
      attempt.dueAt = null;
    } else if (attempt.is(State.DECLINED) && !(outcome instanceof Outcome.Approved)) {
      attempt.dueAt = turn.now.isBefore(watchEnd(payment)) ? turn.backoff(attempt.since()) : null;
    } else if (Attempt.isFinding(outcome)) {
      takeFinding(turn, outcome);
    } else {
      attempt.reschedule(turn);
      if (attempt.hasWaited(started, payment.binding())) {
        endDoubt(turn, outcome);
      }
    }
  }

  private static void endDoubt(Turn turn, Outcome outcome) {
    Payment payment = turn.payment();
    if (payment.binding().provesAbsence()) {
      if (outcome instanceof Outcome.Absent) {
        provedAbsent(turn);
      }
    } else if (!(outcome instanceof Outcome.NotSent)) {
      Charge charge = payment.charge(Set.of());
      payment.reversalSent = true;
      payment.authorization.startLookUp(turn);
      turn.effect =
          Effect.Call.direct(
              turn,
              "reverse",
              payment.binding(),
              (adapter, caller) -> adapter.reverse(caller, charge),
              Authorizations::takeReversal);
    }
  }

  private static void takeReversal(Turn turn, Outcome outcome) {
    Attempt attempt = turn.payment().authorization;
    if (outcome instanceof Outcome.Approved) {
      withdrawn(turn, "reversed", "The acquirer never answered, so the authorisation was reversed");
    } else if (attempt.isAwaited()) {
      attempt.reschedule(turn);
    }
  }

  /** Turns the attempt's new state into money and a verdict. */
  private static void conclude(Turn turn, Outcome outcome) {
    Payment payment = turn.payment();
    Attempt attempt = payment.authorization;
    if (attempt.is(State.APPROVED) && outcome instanceof Outcome.Approved approved) {
      approve(turn, approved);
    } else if (outcome instanceof Outcome.Declined declined) {
      payment.action = null;
      payment.authorized = declined.holdRemains() ? payment.terms().amount() : null;
      Verdicts.deny(turn, declined.code(), declined.message());
    } else if (outcome instanceof Outcome.Pending pending && payment.action == null) {
      payment.action = pending.action();
    }
  }

  private static void approve(Turn turn, Outcome.Approved approved) {
    Payment payment = turn.payment();
    Money asked = payment.terms().amount();
    Money got = requireNonNullElse(approved.amount(), asked);
    payment.action = null;
    payment.authorized = got;
    payment.paidAtOnce = approved.captured();
    payment.releaseAt = null;
    if (!got.equals(asked) && !payment.terms().verificationOnly()) {
      turn.flag(Alert.AMOUNT_DIFFERS, "asked for " + asked + " and got " + got);
      if (asked.exceeds(got)) {
        Verdicts.deny(turn, "amount-differs", "The acquirer approved only " + got);
      }
    }
    if (payment.reversalSent) {
      // Our reversal may have taken the hold away, so the approval cannot be relied on.
      Verdicts.deny(turn, "reversed", "The approval came after its reversal was sent");
    }
    Verdicts.approve(turn);
  }

  private static Outcome inOurCurrency(Payment payment, Outcome outcome) {
    return outcome instanceof Outcome.Approved approved
            && approved.amount() != null
            && !approved.amount().currency().equals(payment.terms().amount().currency())
        ? new Outcome.Unknown("approved in another currency")
        : outcome;
  }

  private static Instant watchEnd(Payment payment) {
    // Nobody can stop an invoice from being paid until its due date.
    boolean invoice = payment.terms().method().kind() == PaymentMethod.Kind.INVOICE;
    return Turn.later(
        payment.authorization.since().plus(LATE_PAYMENT_WATCH),
        invoice ? payment.cancelsAt() : null);
  }
}
