package io.cardlane.payment.state;

import java.math.BigDecimal;
import java.time.Instant;

/**
 * A cancellation of part of the amount. It counts from when it arrives, since VTEX treats it as
 * done whatever the answer.
 *
 * @param value as it was sent, in a unit that may be in doubt
 * @param awaitedUntil until when its request may be open
 */
public record PartialCancel(
    String requestId, BigDecimal value, Instant awaitedUntil, Delivery delivery) {}
