package io.cardlane.ledger;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The payments that are set aside. Their own rows stay as they were found. */
final class UnreadableTable {
  private static final int REASON_LIMIT = 300;
  private static final String INSERT =
      "INSERT INTO unreadable_payments (payment, merchant, payment_id, since, reason, decrypts, alerted) ";
  private static final String COLUMNS = "merchant, payment_id, since, reason";

  /**
   * @param decrypts whether the fault is in the document itself
   */
  record Entry(long payment, boolean decrypts) {}

  private UnreadableTable() {}

  static int addUndecryptable(Session session, List<StoredPayment> payments, Instant now)
      throws SQLException {
    String sql = INSERT + "VALUES (?, ?, ?, ?, ?, 0, 0) ON CONFLICT DO NOTHING";
    for (StoredPayment each :
        payments.stream().sorted(Comparator.comparingLong(StoredPayment::id)).toList()) {
      session.add(
          sql,
          each.id(),
          each.key().merchant(),
          each.key().paymentId(),
          now.toEpochMilli(),
          each.problem());
    }
    return payments.isEmpty() ? 0 : IntStream.of(session.flush(sql)).sum();
  }

  static int addUnparsable(Session session, PaymentRow row, String reason, Instant now)
      throws SQLException {
    return session.update(
        INSERT
            + "SELECT id, merchant, payment_id, ?, ?, 1, 0 FROM payments"
            + " WHERE payment_id = ? AND merchant = ? AND version = ? ON CONFLICT DO NOTHING",
        now.toEpochMilli(),
        reason.isEmpty()
            ? "it cannot be parsed"
            : reason.substring(0, Math.min(reason.length(), REASON_LIMIT)).replace('\0', ' '),
        row.key().paymentId(),
        row.key().merchant(),
        row.version());
  }

  /** Gives each payment to one caller, once, whichever process set it aside. */
  static List<UnreadablePayment> takeUnalerted(Session session) throws SQLException {
    return session.query(
        "UPDATE unreadable_payments SET alerted = 1 WHERE alerted = 0 RETURNING " + COLUMNS,
        UnreadableTable::payment);
  }

  static List<UnreadablePayment> list(Session session, int limit) throws SQLException {
    return session.query(
        "SELECT " + COLUMNS + " FROM unreadable_payments ORDER BY payment LIMIT ?",
        UnreadableTable::payment,
        limit);
  }

  static List<Entry> entries(Session session, long after, int limit) throws SQLException {
    return session.query(
        "SELECT payment, decrypts FROM unreadable_payments WHERE payment > ? ORDER BY payment LIMIT ?",
        row -> new Entry(row.getLong(1), row.getLong(2) == 1),
        after,
        limit);
  }

  static long count(Session session) throws SQLException {
    return session
        .first("SELECT count(*) FROM unreadable_payments", row -> row.getLong(1))
        .orElseThrow();
  }

  static int remove(Session session, List<Long> payments) throws SQLException {
    return session.update(
        "DELETE FROM unreadable_payments WHERE payment" + session.dialect.inList(),
        session.dialect.list(payments));
  }

  private static UnreadablePayment payment(ResultSet row) throws SQLException {
    return new UnreadablePayment(
        new PaymentKey(row.getString(1), row.getString(2)),
        Instant.ofEpochMilli(row.getLong(3)),
        row.getString(4));
  }
}
