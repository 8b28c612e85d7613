package io.cardlane.ledger;

import com.google.common.collect.Lists;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Reads many payments a page at a time, on the connections that no payment waits for. A payment's
 * position counts up in order of arrival. Blocking and failure are as in {@link PaymentStore}.
 */
public final class PaymentPages {
  /** What a statement may call a payment. */
  public record Names(long position, String reference, @Nullable String acquirerId) {}

  private record Finished(long position, long at) {}

  static final String FINISHED =
      "SELECT id, finished_at FROM payments WHERE finished_at >= ? AND finished_at < ?"
          + " AND (finished_at > ? OR id > ?) ORDER BY finished_at, id LIMIT ?";

  private static final String OPEN =
      "SELECT id FROM payments WHERE due_at IS NOT NULL"
          + " UNION ALL SELECT id FROM payments WHERE attention_since IS NOT NULL";
  private static final int PAGE = 100;
  private static final int NAMES_PAGE = 2000;

  private final ReadPool pool;
  private final PaymentReads reads;
  private final UnreadablePayments unreadable;

  PaymentPages(ReadPool pool, PaymentReads reads, UnreadablePayments unreadable) {
    this.pool = pool;
    this.reads = reads;
    this.unreadable = unreadable;
  }

  /** The positions of the payments that have work due or need attention, as of one moment. */
  public Mono<List<List<Long>>> open() {
    return pool.search(session -> session.query(OPEN, row -> row.getLong(1)))
        .map(positions -> Lists.partition(positions.stream().sorted().distinct().toList(), PAGE));
  }

  /** The positions of the other payments that were last saved from one time to before another. */
  public Flux<List<Long>> finished(Instant from, Instant to) {
    return finishedAfter(new Finished(Long.MIN_VALUE, from.toEpochMilli()), to)
        .expand(page -> page.size() < PAGE ? Mono.empty() : finishedAfter(page.get(PAGE - 1), to))
        .map(page -> page.stream().map(Finished::position).toList());
  }

  public Mono<Long> countFinished(Instant from, Instant to) {
    return pool.search(
        session ->
            session
                .first(
                    "SELECT count(*) FROM payments WHERE finished_at >= ? AND finished_at < ?",
                    row -> row.getLong(1),
                    from.toEpochMilli(),
                    to.toEpochMilli())
                .orElseThrow());
  }

  /** Of every payment. Nothing is decrypted. */
  public Flux<List<Names>> names() {
    return namesAfter(Long.MIN_VALUE)
        .expand(
            page ->
                page.size() < NAMES_PAGE
                    ? Mono.empty()
                    : namesAfter(page.get(NAMES_PAGE - 1).position()));
  }

  /** By position. One that is purged is left out, and so is one that cannot be read. */
  public Mono<Map<Long, PaymentRow>> at(List<Long> positions) {
    return pool.search(session -> reads.byIds(session, positions))
        .delayUntil(unreadable::setAsideAmong)
        .map(
            found -> {
              Map<Long, PaymentRow> rows = new HashMap<>();
              for (StoredPayment each : found) {
                if (each.problem() == null && each.row() != null) {
                  rows.put(each.id(), each.row());
                }
              }
              return rows;
            });
  }

  private Mono<List<Finished>> finishedAfter(Finished last, Instant to) {
    return pool.search(
        session ->
            session.query(
                FINISHED,
                row -> new Finished(row.getLong(1), row.getLong(2)),
                last.at(),
                to.toEpochMilli(),
                last.at(),
                last.position(),
                PAGE));
  }

  private Mono<List<Names>> namesAfter(long position) {
    return pool.search(
        session ->
            session.query(
                "SELECT id, reference, acquirer_id FROM payments WHERE id > ? ORDER BY id LIMIT ?",
                row -> new Names(row.getLong(1), row.getString(2), row.getString(3)),
                position,
                NAMES_PAGE));
  }
}
