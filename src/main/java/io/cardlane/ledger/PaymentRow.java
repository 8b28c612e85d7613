package io.cardlane.ledger;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A payment as stored: a document that the ledger encrypts and does not read, and the values that
 * it is found by.
 *
 * @param version 1 for a new payment, and one more with each save
 * @param reference ours: unique, and never changed
 * @param dueAt when background work is next due, or when its lease lapses
 * @param attentionSince since when the operator should see it
 * @param finishedAt since when nothing has been open; retention counts from here
 */
public record PaymentRow(
    PaymentKey key,
    long version,
    String reference,
    @Nullable String orderId,
    @Nullable String transactionId,
    @Nullable String acquirerId,
    @Nullable Instant dueAt,
    @Nullable Instant attentionSince,
    @Nullable Instant finishedAt,
    String document) {
  @Override
  public String toString() {
    return key + " v" + version;
  }
}
