package io.cardlane.ledger;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.audit.KeyedHash;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;

/** The configured keys, checked against those that the ledger says it needs. */
final class Keys {
  private static final String PLACE = "hashing secret";

  final Keyring ring;

  /** Whether this process gave the ledger its first key, and so created it. */
  final boolean areNew;

  private final byte[] secret;

  private Keys(Keyring ring, byte[] secret, boolean areNew) {
    this.areNew = areNew;
    this.ring = ring;
    this.secret = secret;
  }

  /** Gives a ledger that has no key yet its first one. */
  static Keys establish(Session session, StoreSettings settings, Clock clock) throws SQLException {
    return session.write(
        s -> {
          if (inUse(s).isEmpty()) {
            lockOutOthers(s);
          }
          if (!inUse(s).isEmpty()) {
            return load(s, settings);
          }
          if (s.first(
                  "SELECT 1 FROM payments UNION ALL SELECT 1 FROM audit_records LIMIT 1", row -> 1)
              .isPresent()) {
            throw new LedgerException(
                "the ledger at "
                    + settings.database()
                    + " has lost its table of keys; restore it from a backup");
          }
          Keys keys = new Keys(ring(settings, true), StoreKey.generate().bytes(), true);
          keys.register(s);
          LedgerTime.CREATED.write(s, clock.instant());
          return keys;
        });
  }

  /** Until this transaction ends: nodes that start together must agree on one hashing secret. */
  static void lockOutOthers(Session session) throws SQLException {
    if (session.dialect == Dialect.POSTGRES) {
      session.execute("LOCK TABLE store_keys IN EXCLUSIVE MODE");
    }
  }

  static Keys load(Session session, StoreSettings settings) throws SQLException {
    return load(session, settings, settings.database());
  }

  /**
   * @param database the one that the session is on
   */
  static Keys load(Session session, StoreSettings settings, Database database) throws SQLException {
    Keyring ring = ring(settings, false);
    for (String id : inUse(session)) {
      if (!ring.has(id)) {
        throw new LedgerException(
            "wrong store key: the ledger at "
                + database
                + " is encrypted with key "
                + id
                + ", and the settings give key "
                + ring.currentId()
                + ". Set store.key to the right key or, to change keys, add the old one to store.previousKeys");
      }
    }
    byte[] sealed =
        session
            .first("SELECT secret FROM store_keys", row -> row.getBytes(1))
            .orElseThrow(
                () ->
                    new LedgerException(
                        "the ledger at " + database + " has no key yet; start serve once"));
    return new Keys(ring, ring.open(PLACE, sealed), false);
  }

  static List<String> inUse(Session session) throws SQLException {
    return session.query("SELECT id FROM store_keys ORDER BY id", row -> row.getString(1));
  }

  /** Says that the current key is in use, so that no node starts without it. */
  void register(Session session) throws SQLException {
    session.update(
        "INSERT INTO store_keys (id, still_writing, secret) VALUES (?, 1, ?) ON CONFLICT DO NOTHING",
        ring.currentId(),
        ring.seal(PLACE, secret));
    session.update(
        "UPDATE store_keys SET still_writing = 1 WHERE id = ? AND still_writing = 0",
        ring.currentId());
  }

  /** A new instance each time, so that threads do not wait for one another. */
  KeyedHash hash() {
    return new KeyedHash(secret);
  }

  private static Keyring ring(StoreSettings settings, boolean mayGenerate) {
    List<StoreKey> previous = new ArrayList<>(settings.previousKeys());
    StoreKey key = settings.key();
    if (settings.database() instanceof Database.Sqlite sqlite) {
      Path file = LedgerFiles.keyFile(sqlite.path());
      if (Files.exists(file)) {
        previous.add(LedgerFiles.readKey(file));
        key = requireNonNullElse(key, previous.get(previous.size() - 1));
      } else if (key == null && mayGenerate) {
        key = LedgerFiles.generateKey(file);
      } else if (key == null) {
        throw new LedgerException(
            "the ledger at "
                + sqlite
                + " is encrypted, but store.key is not set and there is no "
                + file
                + ". Set the key or put the file back");
      }
    }
    if (key == null) {
      throw new LedgerException(
          "store.key is needed with PostgreSQL, the same on every node; make one with: openssl rand -base64 32");
    }
    return new Keyring(key, previous);
  }
}
