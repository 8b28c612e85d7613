package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.key;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;

/** Makes ledgers as the first release left them. */
public final class FirstFormat {
  /** What a node of that release runs once a second. */
  static final String HEARTBEAT = "UPDATE store_keys SET writing = 1 WHERE writing = 0";

  private FirstFormat() {}

  /** Payment {@code pN} has the document {@code N}. */
  static void create(Database database, StoreKey key, int payments)
      throws SQLException, IOException {
    create(
        database,
        key,
        IntStream.range(0, payments)
            .mapToObj(
                i ->
                    new PaymentRow(
                        key("p" + i), 1, "ref-p" + i, null, null, null, null, null, null, "" + i))
            .toList());
  }

  public static void create(Database database, StoreKey key, List<PaymentRow> rows)
      throws SQLException, IOException {
    if (database instanceof Database.Sqlite file) {
      LedgerFiles.createPrivate(file.path());
    }
    Schema.migrate(database, 1);
    Keyring ring = new Keyring(key, List.of());
    String insert =
        """
        INSERT INTO payments (merchant, payment_id, version, reference, order_id, transaction_id,
          acquirer_id, due_at, attention_since, finished_at, document)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)""";
    try (Session session = new Session(database, Access.BULK)) {
      session.write(
          s -> {
            s.update(
                "INSERT INTO store_keys VALUES (?, 1, ?)",
                ring.currentId(),
                ring.seal("hashing secret", StoreKey.generate().bytes()));
            for (PaymentRow row : rows) {
              s.add(
                  insert,
                  row.key().merchant(),
                  row.key().paymentId(),
                  row.version(),
                  row.reference(),
                  row.orderId(),
                  row.transactionId(),
                  row.acquirerId(),
                  millis(row.dueAt()),
                  millis(row.attentionSince()),
                  millis(row.finishedAt()),
                  ring.seal(PaymentWrites.place(row.key()), row.document().getBytes(UTF_8)));
            }
            return s.flush(insert);
          });
    }
  }

  private static Long millis(Instant time) {
    return time == null ? null : time.toEpochMilli();
  }
}
