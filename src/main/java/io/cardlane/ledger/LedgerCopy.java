package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Copies a whole ledger as of one moment, still encrypted, and reads the copy back to compare. */
public final class LedgerCopy {
  private static final int BATCH = 1000;

  public record Counts(long payments, long auditRecords, long values) {}

  private record Table(String name, String order, List<String> columns) {
    Table(String name, String order, String columns) {
      this(name, order, List.of(columns.split(" ", -1)));
    }

    String select() {
      return "SELECT " + String.join(", ", columns) + " FROM " + name + " ORDER BY " + order;
    }

    String insert() {
      return "INSERT INTO "
          + name
          + " ("
          + String.join(", ", columns)
          + ") VALUES (?"
          + ", ?".repeat(columns.size() - 1)
          + ")";
    }

    @Nullable Object[] values(ResultSet row) throws SQLException {
      @Nullable Object[] values = new Object[columns.size()];
      for (int i = 0; i < values.length; i++) {
        Object value = row.getObject(i + 1);
        values[i] = value instanceof Number number ? (Object) number.longValue() : value;
      }
      return values;
    }
  }

  private static final List<Table> TABLES =
      List.of(
          new Table("store_keys", "id", "id writing secret"),
          new Table(
              "payments",
              "id",
              "merchant payment_id version reference order_id transaction_id acquirer_id due_at attention_since finished_at document"),
          new Table("shelf", "kind, name", "kind name stored_at expires_at content"),
          new Table(
              "audit_chains",
              "node",
              "node anchor_seq anchor_hash anchor_seal head_seq head_hash head_seal"),
          new Table("audit_records", "node, seq", "node seq recorded_at refused body hash"));

  private LedgerCopy() {}

  /**
   * Writes a SQLite ledger, from either database, while nodes serve. The file appears only when
   * whole.
   */
  public static Counts backup(Database source, Path file) {
    if (Files.exists(file)) {
      throw new LedgerException(file + " exists already; name a new file");
    }
    Path draft = Path.of(file + "." + ProcessHandle.current().pid() + ".partial");
    try {
      Schema.requireCurrent(source);
      try {
        LedgerFiles.createPrivate(draft);
        Counts counts = transfer(source, new Database.Sqlite(draft));
        LedgerFiles.publish(draft, file);
        return counts;
      } finally {
        if (Files.exists(draft)) {
          Files.delete(draft);
        }
      }
    } catch (SQLException | IOException e) {
      throw LedgerException.cannot("back up", source, e);
    }
  }

  /** Fills the empty database that the settings name from a SQLite ledger that nobody serves. */
  public static Counts copy(Path file, StoreSettings target) {
    var source = new Database.Sqlite(file);
    Deque<Runnable> unlocks = new ArrayDeque<>();
    try {
      Schema.requireCurrent(source);
      if (target.database() instanceof Database.Sqlite to) {
        if (Files.exists(to.path()) && Files.isSameFile(file, to.path())) {
          throw new LedgerException(
              file
                  + " is the ledger that the settings name; point store.url at the new database first");
        }
        unlocks.add(LedgerFiles.lock(to.path(), "Stop it first"));
      }
      // A backup has never been served from, and may lie where no lock file can be made.
      if (Files.exists(LedgerFiles.lockFile(file))) {
        unlocks.add(
            LedgerFiles.lock(
                file,
                "Stop it first, or the payments that it takes from now on would be left behind"));
      }
      try (Session session = new Session(source, Dialect.Access.INSPECT)) {
        Keys.load(session, target, source);
      }
      return transfer(source, target.database());
    } catch (SQLException | IOException e) {
      throw LedgerException.cannot("copy to", target.database(), e);
    } finally {
      unlocks.forEach(Runnable::run);
    }
  }

  /**
   * One transaction on each side: the source is a snapshot, and a failure leaves the target empty.
   */
  private static Counts transfer(Database source, Database target) throws SQLException {
    Schema.update(target);
    try (Session from = new Session(source, Dialect.Access.BULK);
        Session to = new Session(target, Dialect.Access.BULK)) {
      return from.write(
          reading ->
              to.write(
                  writing -> {
                    Keys.lockOutOthers(writing);
                    Map<String, Long> rows = new HashMap<>();
                    for (Table table : TABLES) {
                      if (writing
                          .first("SELECT 1 FROM " + table.name() + " LIMIT 1", row -> 1)
                          .isPresent()) {
                        throw new LedgerException(
                            "the ledger at "
                                + target
                                + " has been used already; copy into an empty database, before any node serves from it");
                      }
                      rows.put(table.name(), copy(table, reading, writing));
                    }
                    return new Counts(
                        rows.getOrDefault("payments", 0L),
                        rows.getOrDefault("audit_records", 0L),
                        rows.getOrDefault("shelf", 0L));
                  }));
    }
  }

  private static long copy(Table table, Session from, Session to) throws SQLException {
    String insert = table.insert();
    Digest sent = new Digest();
    from.forEach(
        table.select(),
        row -> {
          @Nullable Object[] values = table.values(row);
          sent.add(values);
          to.add(insert, values);
          if (sent.rows % BATCH == 0) {
            to.flush(insert);
          }
        });
    if (sent.rows % BATCH != 0) {
      to.flush(insert);
    }
    Digest arrived = new Digest();
    to.forEach(table.select(), row -> arrived.add(table.values(row)));
    if (arrived.rows != sent.rows || arrived.sum != sent.sum) {
      throw new LedgerException(
          "the copy of " + table.name() + " differs from the original, so nothing was kept");
    }
    return sent.rows;
  }

  /** A sum of the rows' hashes, since the two databases may order text differently. */
  private static final class Digest {
    long rows;
    long sum;

    void add(@Nullable Object[] values) {
      Hasher hasher = Hashing.murmur3_128().newHasher();
      for (Object value : values) {
        byte[] bytes = value instanceof byte[] blob ? blob : String.valueOf(value).getBytes(UTF_8);
        hasher.putInt(value == null ? -1 : bytes.length).putBytes(bytes);
      }
      rows++;
      sum += hasher.hash().asLong();
    }
  }
}
