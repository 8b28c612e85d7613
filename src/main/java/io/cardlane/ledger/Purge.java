package io.cardlane.ledger;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Removes what has outlived its retention, in batches small enough for payments to pass between.
 */
final class Purge {
  private static final Logger LOG = LoggerFactory.getLogger(Purge.class);
  static final int BATCH = 250;
  private static final Duration PAUSE = Duration.ofMillis(10);

  private final Writer writer;
  private final SqlPaymentStore store;
  private final AuditTable audit;
  private final StoreSettings settings;
  private final Clock clock;

  Purge(
      Writer writer, SqlPaymentStore store, AuditTable audit, StoreSettings settings, Clock clock) {
    this.writer = writer;
    this.store = store;
    this.audit = audit;
    this.settings = settings;
    this.clock = clock;
  }

  /** Any number of nodes may run it at once. */
  Mono<Void> run() {
    Instant now = clock.instant();
    Instant cutoff = now.minus(settings.retention());
    Mono<Long> payments =
        untilDone(
            store
                .finishedBefore(cutoff, BATCH)
                .flatMap(ids -> writer.run(session -> PaymentWrites.purge(session, ids, cutoff))));
    Mono<Long> records =
        writer
            .run(AuditTable::chains)
            .flatMapIterable(chains -> chains)
            .concatMap(
                chain ->
                    untilDone(
                        writer.run(
                            session ->
                                audit.purge(
                                    session,
                                    chain.node(),
                                    now.minus(settings.auditRetention()),
                                    BATCH))))
            .reduce(0L, Long::sum);
    return untilDone(writer.run(session -> SqlKeyValueStore.purge(session, now, BATCH)))
        .then(payments)
        .zipWhen(ignored -> records)
        .doOnNext(
            counts -> {
              if (counts.getT1() + counts.getT2() > 0) {
                LOG.info("Purged {} payments and {} audit records", counts.getT1(), counts.getT2());
              }
            })
        .then();
  }

  private Mono<Long> untilDone(Mono<Integer> batch) {
    return batch
        .expand(removed -> removed == 0 ? Mono.empty() : batch.delaySubscription(PAUSE))
        .reduce(0L, (total, removed) -> total + removed);
  }
}
