package io.cardlane.ledger;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Encrypts everything anew with {@code store.key}, while nodes serve. It can be stopped and run
 * again.
 */
public final class KeyRotation {
  private static final int BATCH = 250;
  private static final String SELECT = "SELECT id, merchant, payment_id, document FROM payments ";

  /**
   * @param retired the ids of the keys that the ledger no longer needs
   * @param unreadable how many payments and values could not be decrypted, and were left as they
   *     are
   */
  public record Result(
      String key, List<String> retired, long payments, long values, long unreadable) {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Sealed(long id, PaymentKey key, byte[] document) {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Value(String kind, String name, byte[] content) {}

  private record Resealed(int changed, List<StoredPayment> unreadable) {}

  private final Session session;
  private final Keys keys;
  private final String current;
  private final LedgerClock clock = new LedgerClock(Clock.systemUTC());
  private long unreadable;

  private KeyRotation(Session session, Keys keys) {
    this.session = session;
    this.keys = keys;
    this.current = keys.ring.currentId();
  }

  public static Result run(StoreSettings settings) {
    try (Session session = new Session(settings.database(), Access.MAINTAIN)) {
      Schema.requireCurrent(settings.database());
      return new KeyRotation(session, Keys.load(session, settings)).rotate();
    } catch (SQLException e) {
      throw LedgerException.cannot("rotate the key of", settings.database(), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LedgerException("the rotation was interrupted; run it again");
    }
  }

  private Result rotate() throws SQLException, InterruptedException {
    List<String> old = Keys.inUse(session).stream().filter(id -> !id.equals(current)).toList();
    if (old.isEmpty()) {
      return new Result(current, old, 0, 0, 0);
    }
    // A node that has not been given the new key could not read a thing after this.
    session.write(s -> s.update("UPDATE store_keys SET still_writing = 0 WHERE id <> ?", current));
    Thread.sleep(Heartbeat.EVERY.toMillis() * 3);
    session.write(
        s -> {
          refuseOldWriters();
          keys.register(s);
          return 0;
        });
    clock.sample(session);
    long payments = payments();
    long values = values();
    session.write(
        s -> {
          s.update("DELETE FROM store_keys WHERE id <> ? AND still_writing = 0", current);
          refuseOldWriters();
          return 0;
        });
    return new Result(current, old, payments, values, unreadable);
  }

  private void refuseOldWriters() throws SQLException {
    Optional<String> writing =
        session.first(
            "SELECT id FROM store_keys WHERE id <> ? AND still_writing = 1",
            row -> row.getString(1),
            current);
    if (writing.isPresent()) {
      throw new LedgerException(
          "a running node still writes with key "
              + writing.get()
              + ". Restart every node with the new store.key, then run this again");
    }
  }

  private long payments() throws SQLException, InterruptedException {
    long changed = 0;
    long after = Long.MIN_VALUE;
    while (true) {
      List<Sealed> page =
          session.query(
              SELECT + "WHERE id > ? ORDER BY id LIMIT ?", KeyRotation::sealed, after, BATCH);
      if (page.isEmpty()) {
        return changed;
      }
      after = page.get(page.size() - 1).id();
      if (!page.stream().allMatch(row -> keys.ring.isCurrent(row.document()))) {
        Resealed result =
            session.write(
                s -> {
                  Resealed done = resealRows(s, keys.ring, page);
                  UnreadableTable.addUndecryptable(s, done.unreadable(), clock.instant());
                  return done;
                });
        changed += result.changed();
        unreadable += result.unreadable().size();
        Thread.sleep(10); // lets a node that waits for SQLite's one write lock have it
      }
    }
  }

  /** Encrypts those of the payments anew that have an old key. */
  static void reseal(Session session, Keyring ring, List<Long> ids) throws SQLException {
    Dialect dialect = session.dialect;
    resealRows(
        session,
        ring,
        session.query(
            SELECT + "WHERE id" + dialect.inList(), KeyRotation::sealed, dialect.list(ids)));
  }

  /** A payment that was saved since it was read has the new key already, and is left alone. */
  private static Resealed resealRows(Session session, Keyring ring, List<Sealed> rows)
      throws SQLException {
    String sql = "UPDATE payments SET document = ? WHERE id = ? AND document = ?";
    List<Sealed> stale =
        rows.stream()
            .filter(row -> !ring.isCurrent(row.document()))
            .sorted(Comparator.comparing(Sealed::key, PaymentWrites.LOCK_ORDER))
            .toList();
    List<StoredPayment> unreadable = new ArrayList<>();
    for (Sealed row : stale) {
      try {
        byte[] document = ring.reseal(PaymentWrites.place(row.key()), row.document());
        session.add(sql, document, row.id(), row.document());
      } catch (LedgerException e) {
        unreadable.add(new StoredPayment(row.id(), row.key(), null, e.getMessage(), false));
      }
    }
    int changed = unreadable.size() == stale.size() ? 0 : IntStream.of(session.flush(sql)).sum();
    return new Resealed(changed, unreadable);
  }

  private static Sealed sealed(ResultSet row) throws SQLException {
    return new Sealed(
        row.getLong(1), new PaymentKey(row.getString(2), row.getString(3)), row.getBytes(4));
  }

  private long values() throws SQLException {
    long changed = 0;
    Value last = new Value("", "", new byte[0]);
    while (true) {
      List<Value> page =
          session.query(
              "SELECT kind, name, content FROM shelf WHERE (kind, name) > (?, ?) ORDER BY kind, name LIMIT ?",
              row -> new Value(row.getString(1), row.getString(2), row.getBytes(3)),
              last.kind(),
              last.name(),
              BATCH);
      if (page.isEmpty()) {
        return changed;
      }
      last = page.get(page.size() - 1);
      for (Value value : page) {
        changed += keys.ring.isCurrent(value.content()) ? 0 : resealValue(value);
      }
    }
  }

  private int resealValue(Value value) throws SQLException {
    byte[] content;
    try {
      content =
          keys.ring.reseal(SqlKeyValueStore.place(value.kind(), value.name()), value.content());
    } catch (LedgerException e) {
      unreadable++;
      return 0;
    }
    return session.write(
        s ->
            s.update(
                "UPDATE shelf SET content = ? WHERE kind = ? AND name = ? AND content = ?",
                content,
                value.kind(),
                value.name(),
                value.content()));
  }
}
