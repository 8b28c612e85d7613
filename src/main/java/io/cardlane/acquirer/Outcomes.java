package io.cardlane.acquirer;

import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Outcome.Cause;
import io.cardlane.model.Receipt;
import java.util.Map;
import java.util.regex.Pattern;

/** The outcomes that mean the same at every acquirer. */
public final class Outcomes {
  /** No two digits in a row, so no part of a card number. */
  private static final Pattern FIELD_NAME =
      Pattern.compile("(?!.*\\d\\d)[A-Za-z][\\w.\\[\\]]{0,79}");

  private Outcomes() {}

  /**
   * A reply without the acquirer's own result or error in it. In the secure lane it may be Secure
   * Proxy's, so it is never a decline.
   */
  public static Outcome unrecognized(Reply reply, Lane lane) {
    int status = reply.status();
    if (lane == Lane.SECURE && (status == 400 || status == 403)) {
      return new Outcome.NotSent(Cause.POLICY, "Secure Proxy refused the call with HTTP " + status);
    }
    return switch (status) {
      case 401, 403 -> badSetUp("HTTP " + status);
      case 429 -> tryLater("HTTP 429");
      default -> new Outcome.Unknown("unrecognised reply with HTTP " + status);
    };
  }

  public static Outcome badSetUp(String code) {
    return new Outcome.NotSent(
        Cause.CREDENTIALS,
        "the acquirer refused the account's credentials or set-up (" + code + ")");
  }

  public static Outcome tryLater(String code) {
    return new Outcome.NotSent(Cause.UNAVAILABLE, "the acquirer asked to try later (" + code + ")");
  }

  public static Outcome declined(String code, Receipt receipt) {
    return new Outcome.Declined(code, "Declined by the acquirer", receipt, false);
  }

  public static Outcome invalid(String code) {
    return new Outcome.Declined(code, "The acquirer rejected the request as invalid");
  }

  /**
   * @param field the acquirer's name for the field at fault; left out unless it has the shape of
   *     one
   */
  public static Outcome invalid(String code, String field) {
    return FIELD_NAME.matcher(field).matches()
        ? new Outcome.Declined(code, "The acquirer rejected the request as invalid: " + field)
        : invalid(code);
  }

  /** The authorisation was voided or removed. As a refusal, it says that the hold is gone. */
  public static Outcome cancelled(Receipt receipt) {
    return new Outcome.Declined("cancelled", "Cancelled at the acquirer", receipt, false);
  }

  /** The authorisation lapsed. As a refusal, it says that the hold is gone. */
  public static Outcome expired(Receipt receipt) {
    return new Outcome.Declined("expired", "Expired at the acquirer", receipt, false);
  }

  /** What a look-up says of a capture that has since been given back whole. */
  public static Outcome reversed() {
    return new Outcome.Declined("reversed", "Captured and then given back at the acquirer");
  }

  /** Totals from an acquirer that lists each refund, by its id. */
  public static Outcome totals(Money held, Money captured, Map<String, Money> refunds) {
    Money refunded = refunds.values().stream().reduce(Money.zero(captured.currency()), Money::plus);
    return refunded.exceeds(captured)
        ? new Outcome.Unknown("the listed refunds exceed what was captured")
        : new Outcome.Totals(held, captured, refunded, Map.copyOf(refunds));
  }

  public static Exchange inexpressible(Money amount) {
    return Exchange.done(
        new Outcome.Declined("invalid-amount", "The acquirer's units cannot express " + amount));
  }

  public static Exchange noCard() {
    return Exchange.done(new Outcome.Declined("no-card", "This payment method needs a card"));
  }

  /** For an operation on a payment that the acquirer has not named yet. */
  public static Exchange unnamed() {
    return Exchange.done(
        new Outcome.Declined("no-acquirer-id", "The acquirer has given this payment no id"));
  }

  /** An error on a look-up says nothing about the payment, so it must not read as a decline. */
  public static Outcome cannotTell(Outcome error) {
    return error instanceof Outcome.Declined refused
        ? new Outcome.Unknown("the look-up was refused (" + refused.code() + ")")
        : error;
  }
}
