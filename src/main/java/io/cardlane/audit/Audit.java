package io.cardlane.audit;

import reactor.core.publisher.Mono;

/** Takes audit events. It never blocks. */
@FunctionalInterface
public interface Audit {
  /** Queues the event at once. Subscribe to learn when it is on disk, or that it cannot be. */
  Mono<Void> record(AuditEvent event);
}
