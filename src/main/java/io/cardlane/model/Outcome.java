package io.cardlane.model;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a call or a look-up showed. Codes and messages are stored and logged, so they are the
 * adapter's own words or short codes, never free text from a reply.
 */
public sealed interface Outcome {
  /**
   * Done.
   *
   * @param amount what the acquirer says it covers, where it says
   * @param captured for an authorisation, that the money is already taken (Pix, invoice, debit)
   */
  record Approved(Receipt receipt, @Nullable Money amount, boolean captured) implements Outcome {
    public Approved(Receipt receipt) {
      this(receipt, null, false);
    }
  }

  /**
   * Refused for good. On a look-up also: expired, removed or voided. A capture or cancel that is
   * refused with the code {@code expired} or {@code cancelled} says that the hold is gone.
   *
   * @param holdRemains the issuer holds funds all the same, so a cancel must follow
   */
  record Declined(String code, String message, Receipt receipt, boolean holdRemains)
      implements Outcome {
    public Declined(String code, String message) {
      this(code, message, Receipt.NONE, false);
    }
  }

  /** The acquirer has it and will tell later. */
  record Pending(Receipt receipt, @Nullable ShopperAction action) implements Outcome {}

  /** Provably not processed, so it may be sent again, here or elsewhere. */
  record NotSent(Cause cause, String reason) implements Outcome {}

  /** Money may have moved. On a look-up: it cannot tell. */
  record Unknown(String reason) implements Outcome {}

  /** Only from a look-up: the acquirer has no trace of it, so far. */
  record Absent() implements Outcome {}

  /**
   * Only from {@code Adapter.totals}: where one authorisation's money is now.
   *
   * @param held what can still be captured
   * @param captured all that was ever taken, with nothing deducted for refunds
   * @param refunded what went back, or is on its way back, of what was taken; never a released hold
   * @param refunds the parts of {@code refunded} by the acquirer's id, where it lists them
   * @param chargedBack what the shopper has disputed, where the acquirer lists it
   */
  record Totals(
      Money held, Money captured, Money refunded, Map<String, Money> refunds, Money chargedBack)
      implements Outcome {
    public Totals(Money held, Money captured, Money refunded, Map<String, Money> refunds) {
      this(held, captured, refunded, refunds, Money.zero(captured.currency()));
    }
  }

  /** Why a call was not processed. */
  enum Cause {
    /** The allowlist, ours or Secure Proxy's, refused the destination. */
    POLICY,
    /**
     * One account's credentials or set-up are wrong, which says nothing of the acquirer's health.
     */
    CREDENTIALS,
    /** No connection, an open breaker, a full bulkhead or the acquirer's own "try later". */
    UNAVAILABLE
  }

  /** The name in logs, metrics and timelines. */
  default String label() {
    return this instanceof NotSent
        ? "not-sent"
        : getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }
}
