package io.cardlane.ledger;

import static com.google.common.base.Strings.emptyToNull;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and decrypts payments. One that cannot be read is reported, and fails no other. */
final class PaymentReads {
  private static final String SET_ASIDE = " FROM unreadable_payments WHERE payment = payments.id";

  /** A condition on {@code payments}. */
  static final String NOT_SET_ASIDE = "(SELECT 1" + SET_ASIDE + ") IS NULL";

  // A row that another node could not decrypt, or that has been put back since, is usable at once.
  // So only the reason of one that decrypts counts, and the others come with an empty one.
  static final String SELECT =
      "SELECT merchant, payment_id, version, reference, order_id, transaction_id, acquirer_id,"
          + " due_at, attention_since, finished_at, document, id,"
          + (" (SELECT CASE decrypts WHEN 1 THEN reason ELSE '' END" + SET_ASIDE + ")")
          + " FROM payments ";

  private final Keyring keyring;
  private final Health health;

  PaymentReads(Keyring keyring, Health health) {
    this.keyring = keyring;
    this.health = health;
  }

  /**
   * @param clause what follows {@code FROM payments}
   */
  List<StoredPayment> select(Session session, String clause, Object... values) throws SQLException {
    try {
      return session.query(SELECT + clause, this::payment, values);
    } catch (SQLException e) {
      requireBadPage(session, e);
      health.damaged(e);
      // The index alone may still say which rows were meant.
      return oneByOne(
          session,
          session.query("SELECT id FROM payments " + clause, row -> row.getLong(1), values));
    }
  }

  /** In order of arrival. */
  List<StoredPayment> byIds(Session session, List<Long> ids) throws SQLException {
    try {
      return session.query(
          SELECT + "WHERE id" + session.dialect.inList() + " ORDER BY id",
          this::payment,
          session.dialect.list(ids));
    } catch (SQLException e) {
      requireBadPage(session, e);
      return oneByOne(session, ids);
    }
  }

  private List<StoredPayment> oneByOne(Session session, List<Long> ids) throws SQLException {
    List<StoredPayment> found = new ArrayList<>();
    for (long id : ids) {
      try {
        found.addAll(session.query(SELECT + "WHERE id = ?", this::payment, id));
      } catch (SQLException e) {
        requireBadPage(session, e);
        found.add(onBadPage(session, id));
      }
    }
    return found;
  }

  private static StoredPayment onBadPage(Session session, long id) throws SQLException {
    String problem = "its page of the ledger's file is corrupt";
    Session.Mapper<PaymentKey> key = row -> new PaymentKey(row.getString(1), row.getString(2));
    Optional<PaymentKey> known =
        session.first(
            "SELECT merchant, payment_id FROM unreadable_payments WHERE payment = ?", key, id);
    if (known.isPresent()) {
      return new StoredPayment(id, known.get(), null, problem, true);
    }
    String fromIndex =
        "SELECT merchant, payment_id FROM payments INDEXED BY payments_key WHERE +id = ?";
    return new StoredPayment(
        id, session.first(fromIndex, key, id).orElseThrow(), null, problem, false);
  }

  /** Only SQLite's indexes can be read without the rows that they point to. */
  private static void requireBadPage(Session session, SQLException e) throws SQLException {
    if (session.dialect != Dialect.SQLITE || session.dialect.failure(e) != Failure.DAMAGED) {
      throw e;
    }
    session.reset();
  }

  private StoredPayment payment(ResultSet row) throws SQLException {
    PaymentKey key = new PaymentKey(row.getString(1), row.getString(2));
    long id = row.getLong(12);
    String setAsideFor = row.getString(13);
    byte[] document;
    try {
      document = keyring.open(PaymentWrites.place(key), row.getBytes(11));
    } catch (LedgerException e) {
      return new StoredPayment(id, key, null, e.getMessage(), setAsideFor != null);
    }
    PaymentRow payment =
        new PaymentRow(
            key,
            row.getLong(3),
            row.getString(4),
            row.getString(5),
            row.getString(6),
            row.getString(7),
            time(row, 8),
            time(row, 9),
            time(row, 10),
            new String(document, UTF_8));
    return new StoredPayment(id, key, payment, emptyToNull(setAsideFor), setAsideFor != null);
  }

  private static @Nullable Instant time(ResultSet row, int column) throws SQLException {
    long millis = row.getLong(column);
    return row.wasNull() ? null : Instant.ofEpochMilli(millis);
  }
}
