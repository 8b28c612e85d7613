package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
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

  private LedgerCopy() {}

  /** A later format's list begins with the earlier one's tables, with as many columns in each. */
  private static List<Table> tables(int format) {
    List<Table> tables =
        new ArrayList<>(
            List.of(
                new Table(
                    "store_keys",
                    "id",
                    format == 1 ? "id writing secret" : "id still_writing secret"),
                new Table(
                    "payments",
                    "id",
                    "id merchant payment_id version reference order_id transaction_id acquirer_id due_at attention_since finished_at document"),
                new Table("shelf", "kind, name", "kind name stored_at expires_at content"),
                new Table(
                    "audit_chains",
                    "node",
                    "node anchor_seq anchor_hash anchor_seal head_seq head_hash head_seal"),
                new Table("audit_records", "node, seq", "node seq recorded_at refused body hash")));
    if (format >= 2) {
      tables.addAll(
          List.of(
              new Table("claims", "hash", "hash payment"),
              new Table("unclaimed_payments", "payment", "payment"),
              new Table(
                  "unreadable_payments",
                  "payment",
                  "payment merchant payment_id since reason decrypts alerted"),
              new Table("ledger_times", "name", "name happened_at")));
    }
    return tables;
  }

  /**
   * Writes a SQLite ledger, from either database, while nodes serve. The file appears only when
   * whole. It has the source's format, so the version that wrote the source can restore it.
   */
  public static Counts backup(Database source, Path file) {
    if (Files.exists(file)) {
      throw new LedgerException(file + " exists already; name a new file");
    }
    Path draft = Path.of(file + "." + ProcessHandle.current().pid() + ".partial");
    try {
      int format = Schema.requireAny(source);
      try {
        LedgerFiles.createPrivate(draft);
        Counts counts = transfer(source, new Database.Sqlite(draft), format, session -> 0);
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

  /**
   * Fills the empty database that the settings name from a SQLite ledger that nobody serves, and
   * marks it as restored.
   */
  public static Counts copy(Path file, StoreSettings target) {
    var source = new Database.Sqlite(file);
    Deque<Runnable> unlocks = new ArrayDeque<>();
    try {
      int format = Schema.requireAny(source);
      if (target.database() instanceof Database.Sqlite to) {
        if (Files.exists(to.path()) && Files.isSameFile(file, to.path())) {
          throw new LedgerException(
              file
                  + " is the ledger that the settings name; point store.url at the new database first");
        }
        unlocks.add(LedgerFiles.lock(to.path(), () -> "Stop it first"));
      }
      // A backup has never been served from, and may lie where no lock file can be made.
      if (Files.exists(LedgerFiles.lockFile(file))) {
        unlocks.add(
            LedgerFiles.lock(
                file,
                () ->
                    "Stop it first, or the payments that it takes from now on would be left behind"));
      }
      try (Session session = new Session(source, Access.INSPECT)) {
        Keys.load(session, target, source);
      }
      // Before the migration, which must not touch a ledger that an earlier version serves from.
      if (Schema.format(target.database()) > 0) {
        try (Session session = new Session(target.database(), Access.BULK)) {
          requireUnused(session, target.database());
        }
      }
      return transfer(
          source, target.database(), Schema.FORMAT, session -> finishRestore(session, format));
    } catch (SQLException | IOException e) {
      throw LedgerException.cannot("copy to", target.database(), e);
    } finally {
      unlocks.forEach(Runnable::run);
    }
  }

  private static int finishRestore(Session session, int sourceFormat) throws SQLException {
    if (sourceFormat == 1) {
      session.update("INSERT INTO unclaimed_payments SELECT id FROM payments ORDER BY id");
    }
    if (session.dialect == Dialect.POSTGRES) {
      session.execute(
          "SELECT setval(pg_get_serial_sequence('payments', 'id'), max(id)) FROM payments");
    }
    LedgerClock clock = new LedgerClock(Clock.systemUTC());
    clock.sample(session);
    LedgerTime.RESTORED.write(session, clock.instant());
    return 0;
  }

  /**
   * One transaction on each side: the source is a snapshot, and a failure leaves the target empty.
   */
  private static Counts transfer(
      Database source, Database target, int targetFormat, Session.Work<Integer> finish)
      throws SQLException {
    List<Table> sourceTables = tables(Schema.format(source));
    List<Table> targetTables = tables(targetFormat);
    Schema.migrate(target, targetFormat);
    try (Session from = new Session(source, Access.BULK);
        Session to = new Session(target, Access.BULK)) {
      return from.write(
          reading ->
              to.write(
                  writing -> {
                    Keys.lockOutOthers(writing);
                    requireUnused(writing, target);
                    Map<String, Long> rows = new HashMap<>();
                    for (int i = 0; i < sourceTables.size(); i++) {
                      Table table = sourceTables.get(i);
                      rows.put(table.name(), copy(table, reading, targetTables.get(i), writing));
                    }
                    finish.run(writing);
                    return new Counts(
                        rows.getOrDefault("payments", 0L),
                        rows.getOrDefault("audit_records", 0L),
                        rows.getOrDefault("shelf", 0L));
                  }));
    }
  }

  private static void requireUnused(Session session, Database target) throws SQLException {
    for (Table table : tables(1)) {
      if (session.first("SELECT 1 FROM " + table.name() + " LIMIT 1", row -> 1).isPresent()) {
        throw new LedgerException(
            "the ledger at "
                + target
                + " has been used already; copy into an empty database, before any node serves from it");
      }
    }
  }

  private static long copy(Table table, Session from, Table target, Session to)
      throws SQLException {
    String insert = target.insert();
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
    to.forEach(target.select(), row -> arrived.add(table.values(row)));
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
