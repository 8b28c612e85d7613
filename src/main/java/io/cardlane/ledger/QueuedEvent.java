package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;

/** An audit event on its way to disk. */
final class QueuedEvent {
  final AuditEvent event;
  final Instant time;
  final long queuedAt = System.nanoTime();
  final CompletableFuture<Void> written = new CompletableFuture<>();

  /** Someone waits for it, and holds back what it describes if it cannot be written. */
  volatile boolean awaited;

  QueuedEvent(AuditEvent event, Instant time) {
    this.event = event;
    this.time = time;
  }
}
