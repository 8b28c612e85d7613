package io.cardlane.reconcile;

import io.cardlane.payment.rules.Difference;
import java.time.Instant;
import java.util.List;

/**
 * A run that has ended.
 *
 * @param unanswered those of {@code notChecked} for which the acquirer was needed and failed
 * @param lacking those of {@code differences} that are charges which the ledger lacks
 * @param firstLacking the first of them, since no payment keeps them
 */
public record RunSummary(
    String name,
    Instant endedAt,
    long checked,
    long notChecked,
    long unanswered,
    long differences,
    long lacking,
    List<Count> whyNotChecked,
    List<Difference> firstLacking) {
  public record Count(String what, long count) {}
}
