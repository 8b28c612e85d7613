package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** The payments' queries. Each is served by one index, whatever the table's size. */
final class SqlPaymentStore implements PaymentStore {
  private static final String SELECT =
      "SELECT merchant, payment_id, version, reference, order_id, transaction_id, acquirer_id,"
          + " due_at, attention_since, finished_at, document FROM payments ";

  static final String FIND = SELECT + "WHERE payment_id = ? AND merchant = ?";
  static final String BY_REFERENCE = SELECT + "WHERE reference = ?";

  static final String DUE = SELECT + "WHERE due_at <= ? ORDER BY due_at LIMIT ?";
  static final String ATTENTION =
      SELECT + "WHERE attention_since IS NOT NULL ORDER BY attention_since LIMIT ?";
  static final String NEWEST = SELECT + "ORDER BY reference DESC LIMIT ?";

  private final Writer writer;
  private final Readers readers;
  private final Keyring keyring;
  private final Alerts alerts;
  private final Clock clock;

  SqlPaymentStore(Writer writer, Readers readers, Keyring keyring, Alerts alerts, Clock clock) {
    this.clock = clock;
    this.writer = writer;
    this.readers = readers;
    this.keyring = keyring;
    this.alerts = alerts;
  }

  @Override
  public Mono<Boolean> save(PaymentRow row, List<? extends AuditEvent> ifSaved) {
    return writer.save(
        row, ifSaved.stream().map(event -> new QueuedEvent(event, clock.instant())).toList());
  }

  @Override
  public Mono<PaymentRow> find(PaymentKey key) {
    return one(FIND, key.paymentId(), key.merchant());
  }

  @Override
  public Mono<PaymentRow> findByReference(String reference) {
    return one(BY_REFERENCE, reference);
  }

  @Override
  public Mono<List<PaymentRow>> findByAcquirerId(String merchant, String acquirerId) {
    return many(byAcquirerId(readers.dialect()), acquirerId, merchant);
  }

  @Override
  public Mono<List<PaymentRow>> search(String id, int limit) {
    return many(search(readers.dialect()), id, id, id, id, id, limit);
  }

  @Override
  public Mono<List<PaymentRow>> due(Instant now, int limit) {
    return many(DUE, now.toEpochMilli(), limit);
  }

  @Override
  public Mono<List<PaymentRow>> needingAttention(int limit) {
    return many(ATTENTION, limit);
  }

  @Override
  public Mono<List<PaymentRow>> newest(int limit) {
    return many(NEWEST, limit);
  }

  static String search(Dialect dialect) {
    String inBlocks = dialect.inAnyBlock(dialect.searchBlock) + " AND ";
    String ids =
        Stream.of(
                "payment_id",
                "reference",
                acquirerId(dialect),
                inBlocks + "order_id",
                inBlocks + "transaction_id")
            .map(column -> "SELECT id FROM payments WHERE " + column + " = ?")
            .collect(Collectors.joining(" UNION "));
    String among = dialect == Dialect.POSTGRES ? "= ANY (ARRAY(" + ids + "))" : "IN (" + ids + ")";
    return SELECT + "WHERE id " + among + " ORDER BY reference DESC LIMIT ?";
  }

  static String byAcquirerId(Dialect dialect) {
    return SELECT + "WHERE " + acquirerId(dialect) + " = ? AND merchant = ? LIMIT 100";
  }

  /**
   * SQLite logs a whole page for each scattered index entry, so there this index is in blocks too.
   */
  private static String acquirerId(Dialect dialect) {
    return dialect == Dialect.SQLITE
        ? dialect.inAnyBlock(4096) + " AND acquirer_id"
        : "acquirer_id";
  }

  private Mono<PaymentRow> one(String sql, Object... values) {
    return matchesNothing(values)
        ? Mono.empty()
        : readers.find(session -> session.first(sql, this::row, values));
  }

  private Mono<List<PaymentRow>> many(String sql, Object... values) {
    return matchesNothing(values)
        ? Mono.just(List.of())
        : readers.run(
            session ->
                session.query(sql, this::rowIfReadable, values).stream()
                    .flatMap(Optional::stream)
                    .toList());
  }

  /** PostgreSQL cannot store a NUL, and takes being asked for one as an error. */
  private boolean matchesNothing(Object[] values) {
    for (Object value : values) {
      if (value instanceof String text && text.indexOf(0) >= 0) {
        return readers.dialect() == Dialect.POSTGRES;
      }
    }
    return false;
  }

  /** One damaged payment must not stop the recovery of all the others. */
  private Optional<PaymentRow> rowIfReadable(ResultSet row) throws SQLException {
    try {
      return Optional.of(row(row));
    } catch (LedgerException e) {
      alerts.raise(
          Alert.LEDGER_UNAVAILABLE,
          "Payment "
              + row.getString(1)
              + "/"
              + row.getString(2)
              + " cannot be read: "
              + e.getMessage());
      return Optional.empty();
    }
  }

  private PaymentRow row(ResultSet row) throws SQLException {
    PaymentKey key = new PaymentKey(row.getString(1), row.getString(2));
    return new PaymentRow(
        key,
        row.getLong(3),
        row.getString(4),
        row.getString(5),
        row.getString(6),
        row.getString(7),
        time(row, 8),
        time(row, 9),
        time(row, 10),
        new String(keyring.open(PaymentWrites.place(key), row.getBytes(11)), UTF_8));
  }

  private static @Nullable Instant time(ResultSet row, int column) throws SQLException {
    long millis = row.getLong(column);
    return row.wasNull() ? null : Instant.ofEpochMilli(millis);
  }
}
