package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The payments. No method blocks. Any Mono can fail with {@link LedgerUnavailableException}, after
 * which a write may or may not have happened.
 *
 * <p>A row that cannot be read is set aside. The lists leave it out, and a look-up by any id that
 * matches nothing else fails with {@link UnreadablePaymentException}.
 */
public interface PaymentStore {
  /**
   * Stores the row if the stored version is the one before it (none, for version 1), and no other
   * payment owns any of the claims. This is the only lock: whoever saves first wins, on any node.
   * Cancelling does not stop the write.
   *
   * @param claims are added to those that the payment owns; repeating one costs a read
   * @param ifSaved audit events that are committed with the row, and only with it
   */
  Mono<SaveResult> save(PaymentRow row, List<Claim> claims, List<? extends AuditEvent> ifSaved);

  /** Saves with no claims and no events, and says whether the row was stored. */
  default Mono<Boolean> save(PaymentRow row) {
    return save(row, List.of(), List.of()).map(SaveResult.Saved.class::isInstance);
  }

  /** Empty if no payment has claimed it. */
  Mono<PaymentKey> owner(Claim claim);

  /** Empty if there is none. Sees every save that has completed, on any node. */
  Mono<PaymentRow> find(PaymentKey key);

  Mono<PaymentRow> findByReference(String reference);

  Mono<List<PaymentRow>> findByAcquirerId(String merchant, String acquirerId);

  /** Exact matches on payment, order, transaction or acquirer id, or reference; newest first. */
  Mono<List<PaymentRow>> search(String id, int limit);

  /** Rows whose {@code dueAt} has come, the longest due first. */
  Mono<List<PaymentRow>> due(Instant now, int limit);

  /** Rows with an {@code attentionSince}, the oldest first. */
  Mono<List<PaymentRow>> needingAttention(int limit);

  /** The last to arrive come first. */
  Mono<List<PaymentRow>> newest(int limit);

  /**
   * Sets aside a row whose document cannot be parsed, unless it has been saved since it was read.
   *
   * @param reason is stored in the clear, so it must not quote the document
   */
  Mono<Void> setAside(PaymentRow row, String reason);

  /** The payments that are set aside, in order of arrival. */
  Mono<List<UnreadablePayment>> unreadable(int limit);

  /** When the ledger was last restored from a copy, as of about a second ago; null if never. */
  @Nullable Instant restoredAt();
}
