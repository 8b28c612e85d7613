package io.cardlane.acquirer;

import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Instant;
import java.util.Set;

/**
 * What the ledger knows of an authorisation that was sent.
 *
 * @param receipt empty until the acquirer has answered; also holds the notes of its operations
 * @param captured the total of confirmed captures, or the amount paid
 * @param refunded the total of confirmed refunds
 * @param claimedIds acquirer ids that belong to something else, which a look-up must pass over
 */
public record Charge(
    String reference,
    PaymentMethod method,
    Money amount,
    Instant sentAt,
    Receipt receipt,
    Money captured,
    Money refunded,
    Set<String> claimedIds) {

  /** Whether the look-up is for another attempt under this reference than those already known. */
  public boolean seeksAbandonedAttempt() {
    return receipt.id() == null && !claimedIds.isEmpty();
  }

  /** An abandoned attempt matters only while it holds money. */
  public Outcome asSought(Outcome found) {
    boolean dead = found instanceof Outcome.Declined declined && !declined.holdRemains();
    return dead && seeksAbandonedAttempt() ? new Outcome.Absent() : found;
  }
}
