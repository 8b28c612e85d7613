package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Attempt;

/** Reads the outcomes in which an acquirer states a result. */
public final class Findings {
  private Findings() {}

  public static boolean isFinding(Outcome outcome) {
    return isAlive(outcome) || outcome instanceof Outcome.Declined;
  }

  /** Whether it has moved money, or still may. */
  public static boolean isAlive(Outcome outcome) {
    return outcome instanceof Outcome.Approved || outcome instanceof Outcome.Pending;
  }

  public static Receipt receipt(Outcome outcome) {
    if (outcome instanceof Outcome.Approved approved) {
      return approved.receipt();
    }
    if (outcome instanceof Outcome.Pending pending) {
      return pending.receipt();
    }
    return outcome instanceof Outcome.Declined declined ? declined.receipt() : Receipt.NONE;
  }

  static boolean isCaptured(Outcome outcome) {
    return outcome instanceof Outcome.Approved approved && approved.captured();
  }

  /** Whether the charge is refused, voided or expired, with nothing held. */
  static boolean isDead(Outcome outcome) {
    return outcome instanceof Outcome.Declined declined && !declined.holdRemains();
  }

  /**
   * Some acquirers check a request before they consult its idempotency key, so refusing a resend
   * without naming it says nothing of the first send.
   */
  static Outcome ofResend(Attempt attempt, Outcome reply) {
    return attempt.earlierSendUnknown()
            && reply instanceof Outcome.Declined declined
            && declined.receipt().id() == null
        ? new Outcome.Unknown("the resend was refused")
        : reply;
  }

  /** An amount in another currency cannot be booked. */
  static Outcome inOurCurrency(Change change, Outcome outcome) {
    Money asked = change.payment().terms().amount();
    if (outcome instanceof Outcome.Approved approved
        && approved.amount() != null
        && !approved.amount().currency().equals(asked.currency())) {
      change.raise(
          Alert.AMOUNT_DIFFERS,
          "the acquirer speaks of " + approved.amount() + " on a payment of " + asked);
      return new Outcome.Unknown("approved in another currency");
    }
    return outcome;
  }
}
