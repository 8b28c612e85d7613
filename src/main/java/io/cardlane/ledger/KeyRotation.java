package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Encrypts everything anew with {@code store.key}, while nodes serve. It can be stopped and run
 * again.
 */
public final class KeyRotation {
  private static final int BATCH = 250;

  /**
   * @param retired the ids of the keys that the ledger no longer needs
   */
  public record Result(String key, List<String> retired, long payments, long values) {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Sealed(long id, PaymentKey key, byte[] document) {}

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Shelved(String kind, String name, byte[] content) {}

  private final Session session;
  private final Keys keys;
  private final String current;

  private KeyRotation(Session session, Keys keys) {
    this.session = session;
    this.keys = keys;
    this.current = keys.ring.currentId();
  }

  public static Result run(StoreSettings settings) {
    try (Session session = new Session(settings.database(), Dialect.Access.SERVE)) {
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
      return new Result(current, old, 0, 0);
    }
    // A node that has not been given the new key could not read a thing after this.
    session.write(s -> s.update("UPDATE store_keys SET writing = 0 WHERE id <> ?", current));
    Thread.sleep(Writer.HEARTBEAT.toMillis() * 3);
    session.write(
        s -> {
          refuseOldWriters();
          keys.register(s);
          return 0;
        });
    long payments = payments();
    long values = values();
    session.write(
        s -> {
          s.update("DELETE FROM store_keys WHERE id <> ? AND writing = 0", current);
          refuseOldWriters();
          return 0;
        });
    return new Result(current, old, payments, values);
  }

  private void refuseOldWriters() throws SQLException {
    Optional<String> writing =
        session.first(
            "SELECT id FROM store_keys WHERE id <> ? AND writing = 1",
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
              "SELECT id, merchant, payment_id, document FROM payments WHERE id > ? ORDER BY id LIMIT ?",
              row ->
                  new Sealed(
                      row.getLong(1),
                      new PaymentKey(row.getString(2), row.getString(3)),
                      row.getBytes(4)),
              after,
              BATCH);
      if (page.isEmpty()) {
        return changed;
      }
      after = page.get(page.size() - 1).id();
      List<Sealed> stale =
          page.stream()
              .filter(row -> !keys.ring.isCurrent(row.document()))
              .sorted(Comparator.comparing(Sealed::key, PaymentWrites.LOCK_ORDER))
              .toList();
      if (!stale.isEmpty()) {
        changed += session.write(s -> reseal(stale));
        Thread.sleep(10); // lets a node that waits for SQLite's one write lock have it
      }
    }
  }

  /** A payment that was saved since it was read has the new key already, and is left alone. */
  private int reseal(List<Sealed> rows) throws SQLException {
    String sql = "UPDATE payments SET document = ? WHERE id = ? AND document = ?";
    for (Sealed row : rows) {
      session.add(
          sql,
          reseal(PaymentWrites.place(row.key()), row.document(), "payment " + row.key()),
          row.id(),
          row.document());
    }
    return IntStream.of(session.flush(sql)).sum();
  }

  private byte[] reseal(String place, byte[] sealed, String what) {
    try {
      return keys.ring.seal(place, keys.ring.open(place, sealed));
    } catch (LedgerException e) {
      throw new LedgerException(
          what + " cannot be read, so the old key stays in use: " + e.getMessage());
    }
  }

  private long values() throws SQLException {
    long changed = 0;
    String select =
        "SELECT kind, name, content FROM shelf WHERE substr(content, 1, 4) <> ? LIMIT ?";
    while (true) {
      List<Shelved> page =
          session.query(
              select,
              row -> new Shelved(row.getString(1), row.getString(2), row.getBytes(3)),
              HexFormat.of().parseHex(current),
              BATCH);
      if (page.isEmpty()) {
        return changed;
      }
      for (Shelved value : page) {
        byte[] content =
            reseal(
                SqlKeyValueStore.place(value.kind(), value.name()),
                value.content(),
                "a stored " + value.kind());
        changed +=
            session.write(
                s ->
                    s.update(
                        "UPDATE shelf SET content = ? WHERE kind = ? AND name = ? AND content = ?",
                        content,
                        value.kind(),
                        value.name(),
                        value.content()));
      }
    }
  }
}
