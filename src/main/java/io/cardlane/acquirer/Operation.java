package io.cardlane.acquirer;

import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Receipt;
import java.time.Instant;

/**
 * A capture, cancel or refund. A cancel is always for all that is held, or for a pending payment.
 *
 * @param reference ours, shaped like a payment's: the same on a resend, new after a refusal
 * @param receipt empty unless the acquirer has answered Pending
 */
public record Operation(
    OperationKind kind,
    String reference,
    Money amount,
    Instant sentAt,
    Receipt receipt,
    Charge charge,
    Extras extras) {}
