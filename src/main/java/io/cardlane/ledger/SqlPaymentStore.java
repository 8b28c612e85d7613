package io.cardlane.ledger;

import static io.cardlane.ledger.PaymentReads.NOT_SET_ASIDE;
import static java.util.Objects.requireNonNull;

import io.cardlane.audit.AuditEvent;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The payments' queries. Each is served by one index, whatever the table's size. */
final class SqlPaymentStore implements PaymentStore {
  static final String FIND = "WHERE payment_id = ? AND merchant = ?";
  static final String DUE = "WHERE due_at <= ? AND " + NOT_SET_ASIDE + " ORDER BY due_at LIMIT ?";
  static final String ATTENTION =
      "WHERE attention_since IS NOT NULL AND "
          + NOT_SET_ASIDE
          + " ORDER BY attention_since LIMIT ?";
  static final String NEWEST = "WHERE " + NOT_SET_ASIDE + " ORDER BY id DESC LIMIT ?";
  static final String EXPIRED =
      "WHERE finished_at < ? AND due_at IS NULL AND attention_since IS NULL AND "
          + NOT_SET_ASIDE
          + " ORDER BY finished_at LIMIT ?";

  /** How far a list reads once it has met an unreadable row, since they tend to come together. */
  private static final int READ_AHEAD = 500;

  private final Writer writer;
  private final ReadPool pool;
  private final PaymentReads reads;
  private final UnreadablePayments unreadable;
  private final ClaimTable claims;
  private final Heartbeat heartbeat;
  private final Clock clock;

  SqlPaymentStore(
      Writer writer,
      ReadPool pool,
      PaymentReads reads,
      UnreadablePayments unreadable,
      ClaimTable claims,
      Heartbeat heartbeat,
      Clock clock) {
    this.writer = writer;
    this.pool = pool;
    this.reads = reads;
    this.unreadable = unreadable;
    this.claims = claims;
    this.heartbeat = heartbeat;
    this.clock = clock;
  }

  @Override
  public Mono<SaveResult> save(
      PaymentRow row, List<Claim> claims, List<? extends AuditEvent> ifSaved) {
    return writer.save(
        row,
        List.copyOf(claims),
        ifSaved.stream().map(event -> new QueuedEvent(event, clock.instant())).toList());
  }

  @Override
  public Mono<PaymentKey> owner(Claim claim) {
    return pool.lookUp(session -> claims.owner(session, claim)).flatMap(Mono::justOrEmpty);
  }

  @Override
  public Mono<PaymentRow> find(PaymentKey key) {
    return first(matches(pool::lookUp, FIND, key.paymentId(), key.merchant()));
  }

  @Override
  public Mono<PaymentRow> findByReference(String reference) {
    return first(matches(pool::search, byReference(pool.dialect), reference));
  }

  @Override
  public Mono<List<PaymentRow>> findByAcquirerId(String merchant, String acquirerId) {
    return matches(pool::search, byAcquirerId(pool.dialect), acquirerId, merchant);
  }

  @Override
  public Mono<List<PaymentRow>> search(String id, int limit) {
    return matches(pool::search, search(pool.dialect), id, id, id, id, id, limit);
  }

  @Override
  public Mono<List<PaymentRow>> due(Instant now, int limit) {
    return list(n -> pool.lookUp(s -> reads.select(s, DUE, now.toEpochMilli(), n)), limit)
        .map(StoredPayment::readable);
  }

  @Override
  public Mono<List<PaymentRow>> needingAttention(int limit) {
    return list(n -> pool.search(s -> reads.select(s, ATTENTION, n)), limit)
        .map(StoredPayment::readable);
  }

  @Override
  public Mono<List<PaymentRow>> newest(int limit) {
    return list(n -> pool.search(s -> reads.select(s, NEWEST, n)), limit)
        .map(StoredPayment::readable);
  }

  @Override
  public Mono<Void> setAside(PaymentRow row, String reason) {
    return unreadable.setAside(row, reason);
  }

  @Override
  public Mono<List<UnreadablePayment>> unreadable(int limit) {
    return pool.search(session -> UnreadableTable.list(session, limit));
  }

  @Override
  public @Nullable Instant restoredAt() {
    return heartbeat.restoredAt();
  }

  /** The ids of readable payments that may be purged. */
  Mono<List<Long>> finishedBefore(Instant time, int limit) {
    return list(n -> pool.search(s -> reads.select(s, EXPIRED, time.toEpochMilli(), n)), limit)
        .map(found -> found.stream().map(StoredPayment::id).toList());
  }

  static String search(Dialect dialect) {
    String inBlocks = dialect.inAnyBlock(dialect.searchBlock) + " AND ";
    String ids =
        Stream.of(
                "payment_id = ?",
                hasReference(dialect),
                hasAcquirerId(dialect),
                inBlocks + "order_id = ?",
                inBlocks + "transaction_id = ?")
            .map(condition -> "SELECT id FROM payments WHERE " + condition)
            .collect(Collectors.joining(" UNION "));
    String among = dialect == Dialect.POSTGRES ? "= ANY (ARRAY(" + ids + "))" : "IN (" + ids + ")";
    return "WHERE id " + among + " ORDER BY id DESC LIMIT ?";
  }

  static String byReference(Dialect dialect) {
    return "WHERE " + hasReference(dialect) + " LIMIT 1";
  }

  static String byAcquirerId(Dialect dialect) {
    return "WHERE " + hasAcquirerId(dialect) + " AND merchant = ? LIMIT 100";
  }

  // SQLite logs a whole page for each scattered index entry, so there these two indexes are in
  // blocks too. Wherever the reference is asked for, it is also the first value, which ?1 repeats.
  private static String hasReference(Dialect dialect) {
    return dialect == Dialect.SQLITE
        ? dialect.inAnyBlock(4096)
            + " AND +reference = ? AND substr(reference, -4) = substr(?1, -4)"
        : "reference = ?";
  }

  private static String hasAcquirerId(Dialect dialect) {
    return (dialect == Dialect.SQLITE ? dialect.inAnyBlock(4096) + " AND " : "")
        + "acquirer_id = ?";
  }

  private static Mono<PaymentRow> first(Mono<List<PaymentRow>> rows) {
    return rows.mapNotNull(found -> found.isEmpty() ? null : found.get(0));
  }

  /** A payment that cannot be read must never pass for one that does not exist. */
  private Mono<List<PaymentRow>> matches(
      Function<Session.Work<List<StoredPayment>>, Mono<List<StoredPayment>>> threads,
      String clause,
      Object... values) {
    if (matchesNothing(values)) {
      return Mono.just(List.of());
    }
    return threads
        .apply(session -> reads.select(session, clause, values))
        .flatMap(found -> unreadable.setAsideAmong(found).thenReturn(found))
        .map(
            found -> {
              List<PaymentRow> rows = StoredPayment.readable(found);
              if (rows.isEmpty() && !found.isEmpty()) {
                throw new UnreadablePaymentException(
                    found.get(0).key(), requireNonNull(found.get(0).problem()));
              }
              return rows;
            });
  }

  /** Asks again until the unreadable rows that it meets are all out of the way. */
  private Mono<List<StoredPayment>> list(IntFunction<Mono<List<StoredPayment>>> query, int limit) {
    return query
        .apply(limit)
        .expand(
            found ->
                unreadable
                    .setAsideAmong(found)
                    .flatMap(any -> any ? query.apply(Math.max(limit, READ_AHEAD)) : Mono.empty()))
        .last()
        .map(found -> found.stream().filter(each -> each.problem() == null).limit(limit).toList());
  }

  /** PostgreSQL cannot store a NUL, and takes being asked for one as an error. */
  private boolean matchesNothing(Object[] values) {
    for (Object value : values) {
      if (value instanceof String text && text.indexOf(0) >= 0) {
        return pool.dialect == Dialect.POSTGRES;
      }
    }
    return false;
  }
}
