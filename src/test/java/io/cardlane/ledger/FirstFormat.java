package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.key;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** Makes ledgers as the first release left them. */
final class FirstFormat {
  /** What a node of that release runs once a second. */
  static final String HEARTBEAT = "UPDATE store_keys SET writing = 1 WHERE writing = 0";

  private FirstFormat() {}

  /** Payment {@code pN} has the document {@code N}. */
  static void create(Database database, StoreKey key, int payments)
      throws SQLException, IOException {
    if (database instanceof Database.Sqlite file) {
      LedgerFiles.createPrivate(file.path());
    }
    Schema.migrate(database, 1);
    Keyring ring = new Keyring(key, List.of());
    String insert =
        "INSERT INTO payments (merchant, payment_id, version, reference, document) VALUES ('shop', ?, 1, ?, ?)";
    try (Session session = new Session(database, Access.BULK)) {
      session.write(
          s -> {
            s.update(
                "INSERT INTO store_keys VALUES (?, 1, ?)",
                ring.currentId(),
                ring.seal("hashing secret", StoreKey.generate().bytes()));
            for (int i = 0; i < payments; i++) {
              byte[] document = String.valueOf(i).getBytes(UTF_8);
              s.add(
                  insert,
                  "p" + i,
                  "ref-p" + i,
                  ring.seal(PaymentWrites.place(key("p" + i)), document));
            }
            return s.flush(insert);
          });
    }
  }
}
