package io.cardlane.payment.rules;

import org.jspecify.annotations.Nullable;

/** An operator's decision on what is unknown in a payment, after asking the acquirer. */
public record Resolution(Finding finding, @Nullable String acquirerId, String reason) {
  public enum Finding {
    /** The acquirer did it. An authorisation needs the acquirer's id. */
    APPROVED,
    DECLINED,
    /** The acquirer never got it, so the Gateway's next request sends it again. */
    ABSENT,
    /** Nothing is unknown: the payment's alerts have been dealt with. */
    HANDLED
  }
}
