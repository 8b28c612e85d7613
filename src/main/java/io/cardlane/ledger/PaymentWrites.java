package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Compare-and-set for a batch of payments, with their claims. */
final class PaymentWrites {
  private static final String INSERT =
      """
      INSERT INTO payments (version, acquirer_id, due_at, attention_since, finished_at, document,
        order_id, transaction_id, payment_id, merchant, reference)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING""";

  static final String UPDATE =
      """
      UPDATE payments SET version = ?, acquirer_id = ?, due_at = ?, attention_since = ?,
        finished_at = ?, document = ?, order_id = ?, transaction_id = ?
      WHERE payment_id = ? AND merchant = ? AND version = ?""";

  // SQLite rewrites the index of every column that is set, changed or not, and these two hardly
  // ever change.
  private static final String UPDATE_SAME_IDS =
      """
      UPDATE payments SET version = ?, acquirer_id = ?, due_at = ?, attention_since = ?,
        finished_at = ?, document = ?
      WHERE order_id IS ? AND transaction_id IS ? AND payment_id = ? AND merchant = ? AND version = ?""";

  /** Every node locks rows in this order, inserts before updates, so none can deadlock another. */
  static final Comparator<PaymentKey> LOCK_ORDER =
      Comparator.comparing(PaymentKey::paymentId).thenComparing(PaymentKey::merchant);

  private static final SaveResult SAVED = new SaveResult.Saved();
  private static final SaveResult STALE = new SaveResult.Stale();

  private final Keyring keyring;
  private final ClaimTable claims;

  PaymentWrites(Keys keys) {
    this.keyring = keys.ring;
    this.claims = new ClaimTable(keys);
  }

  /** Gives a result for each save. If any is {@code Claimed}, the caller must roll back. */
  List<SaveResult> save(Session session, List<Save> saves) throws SQLException {
    boolean[] won = saveRows(session, saves.stream().map(Save::row).toList());
    List<SaveResult> results = new ArrayList<>();
    List<ClaimTable.Request> requests = new ArrayList<>();
    List<Integer> requesters = new ArrayList<>();
    for (int i = 0; i < won.length; i++) {
      results.add(won[i] ? SAVED : STALE);
      for (Claim claim : won[i] ? saves.get(i).claims() : List.<Claim>of()) {
        requests.add(claims.request(claim, saves.get(i).row().key()));
        requesters.add(i);
      }
    }
    if (!ClaimTable.insert(session, requests)) {
      Map<Long, PaymentKey> owners =
          ClaimTable.owners(session, requests.stream().map(ClaimTable.Request::hash).toList());
      // Backwards, so that a save is told of the first of its claims that is taken.
      for (int n = requests.size() - 1; n >= 0; n--) {
        ClaimTable.Request request = requests.get(n);
        PaymentKey owner = owners.get(request.hash());
        if (owner != null && !owner.equals(request.payment())) {
          results.set(requesters.get(n), new SaveResult.Claimed(request.claim(), owner));
        }
      }
    }
    return results;
  }

  /** Says for each row whether it won. Of equal keys and versions, the first does. */
  private boolean[] saveRows(Session session, List<PaymentRow> rows) throws SQLException {
    List<Integer> inserts = new ArrayList<>();
    List<Integer> updates = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      (rows.get(i).version() == 1 ? inserts : updates).add(i);
    }
    boolean[] won = new boolean[rows.size()];
    if (session.dialect == Dialect.POSTGRES) {
      Comparator<Integer> order = Comparator.comparing(i -> rows.get(i).key(), LOCK_ORDER);
      inserts.sort(order);
      updates.sort(order);
    }
    run(session, INSERT, rows, inserts, won);
    if (session.dialect == Dialect.POSTGRES) {
      run(session, UPDATE, rows, updates, won);
      return won;
    }
    for (int i : updates) {
      @Nullable Object[] values = values(rows.get(i));
      won[i] = session.update(UPDATE_SAME_IDS, values) == 1 || session.update(UPDATE, values) == 1;
    }
    return won;
  }

  /** Removes those of the payments that are still finished, with their claims. */
  static int purge(Session session, List<Long> ids, Instant finishedBefore) throws SQLException {
    Dialect dialect = session.dialect;
    List<Long> removed =
        session.query(
            "DELETE FROM payments WHERE id IN (SELECT id FROM payments WHERE id"
                + dialect.inList()
                // The sum keeps the planner off the index of this column, and on the ids.
                + " AND finished_at + 0 < ? AND due_at IS NULL AND attention_since IS NULL AND "
                + PaymentReads.NOT_SET_ASIDE
                + dialect.lockFreeRows
                + ") RETURNING id",
            row -> row.getLong(1),
            dialect.list(ids),
            finishedBefore.toEpochMilli());
    for (String table : List.of("claims", "unclaimed_payments")) {
      session.update(
          "DELETE FROM " + table + " WHERE payment" + dialect.inList(), dialect.list(removed));
    }
    return removed.size();
  }

  static String place(PaymentKey key) {
    return "payment " + key.merchant().length() + " " + key;
  }

  private void run(
      Session session, String sql, List<PaymentRow> rows, List<Integer> chosen, boolean[] won)
      throws SQLException {
    if (chosen.isEmpty()) {
      return;
    }
    for (int i : chosen) {
      session.add(sql, values(rows.get(i)));
    }
    int[] counts = session.flush(sql);
    for (int n = 0; n < counts.length; n++) {
      won[chosen.get(n)] = counts[n] == 1;
    }
  }

  /** The three statements take the same values but for the last. */
  private @Nullable Object[] values(PaymentRow row) {
    return new @Nullable Object[] {
      row.version(),
      row.acquirerId(),
      millis(row.dueAt()),
      millis(row.attentionSince()),
      millis(row.finishedAt()),
      keyring.seal(place(row.key()), row.document().getBytes(UTF_8)),
      row.orderId(),
      row.transactionId(),
      row.key().paymentId(),
      row.key().merchant(),
      row.version() == 1 ? row.reference() : (Object) (row.version() - 1)
    };
  }

  static @Nullable Long millis(@Nullable Instant time) {
    return time == null ? null : time.toEpochMilli();
  }
}
