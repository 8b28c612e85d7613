package io.cardlane.ledger;

import java.time.Instant;

/** A payment that is set aside, because its row cannot be decrypted or parsed. */
public record UnreadablePayment(PaymentKey key, Instant since, String reason) {}
