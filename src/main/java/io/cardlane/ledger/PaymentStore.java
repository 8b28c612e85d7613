package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import java.time.Instant;
import java.util.List;
import reactor.core.publisher.Mono;

/**
 * The payments. No method blocks. A Mono fails only with {@link LedgerUnavailableException}, after
 * which a write may or may not have happened.
 */
public interface PaymentStore {
  /**
   * Stores the row if the stored version is the one before it (none, for version 1). This is the
   * only lock: whoever saves first wins, on any node. Cancelling does not stop the write.
   *
   * @param ifSaved audit events that are committed with the row, and only with it
   * @return true once it is on disk; false if someone else saved first
   */
  Mono<Boolean> save(PaymentRow row, List<? extends AuditEvent> ifSaved);

  default Mono<Boolean> save(PaymentRow row) {
    return save(row, List.of());
  }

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

  Mono<List<PaymentRow>> newest(int limit);
}
