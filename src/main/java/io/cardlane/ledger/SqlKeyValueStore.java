package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.audit.KeyedHash;
import io.cardlane.model.Secret;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** A value's key can itself be a secret, so a row is named by its hash and holds it encrypted. */
final class SqlKeyValueStore implements KeyValueStore {
  private static final Logger LOG = LoggerFactory.getLogger(SqlKeyValueStore.class);
  private static final String LIVE = "(expires_at IS NULL OR expires_at > ?)";

  private final Writer writer;
  private final ReadPool pool;
  private final Keyring keyring;
  private final KeyedHash hash;
  private final Clock clock;

  SqlKeyValueStore(Writer writer, ReadPool pool, Keys keys, Clock clock) {
    this.writer = writer;
    this.pool = pool;
    this.keyring = keys.ring;
    this.hash = keys.hash();
    this.clock = clock;
  }

  @Override
  public Mono<Void> put(String kind, String key, Secret value, @Nullable Instant expiresAt) {
    return write(kind, key, value, expiresAt, "").then();
  }

  @Override
  public Mono<Boolean> putIfAbsent(String kind, String key, Secret value, Instant expiresAt) {
    return write(kind, key, value, expiresAt, " WHERE shelf.expires_at <= excluded.stored_at")
        .map(rows -> rows == 1);
  }

  @Override
  public Mono<Secret> get(String kind, String key) {
    return pool.lookUp(
            session ->
                session.first(
                    "SELECT kind, name, content FROM shelf WHERE kind = ? AND name = ? AND " + LIVE,
                    this::entry,
                    kind,
                    name(kind, key),
                    clock.millis()))
        .flatMap(Mono::justOrEmpty)
        .map(Map.Entry::getValue);
  }

  @Override
  public Mono<Secret> take(String kind, String key) {
    return writer
        .run(
            session ->
                session.first(
                    "DELETE FROM shelf WHERE kind = ? AND name = ? AND "
                        + LIVE
                        + " RETURNING kind, name, content",
                    this::entry,
                    kind,
                    name(kind, key),
                    clock.millis()))
        .flatMap(Mono::justOrEmpty)
        .map(Map.Entry::getValue);
  }

  @Override
  public Mono<Map<String, Secret>> list(String kind, int limit) {
    return pool.lookUp(
        session -> {
          Map<String, Secret> values = new LinkedHashMap<>();
          session
              .query(
                  "SELECT kind, name, content FROM shelf WHERE kind = ? AND "
                      + LIVE
                      + " ORDER BY stored_at LIMIT ?",
                  this::entryIfReadable,
                  kind,
                  clock.millis(),
                  limit)
              .stream()
              .flatMap(Optional::stream)
              .forEach(entry -> values.put(entry.getKey(), entry.getValue()));
          return values;
        });
  }

  static int purge(Session session, Instant now, int limit) throws SQLException {
    return session.update(
        "DELETE FROM shelf WHERE (kind, name) IN (SELECT kind, name FROM shelf WHERE expires_at <= ? LIMIT ?"
            + session.dialect.lockFreeRows
            + ")",
        now.toEpochMilli(),
        limit);
  }

  static String place(String kind, String name) {
    return "shelf " + name + " " + kind;
  }

  /**
   * @param replaceIf a clause that limits which stored value is replaced
   */
  private Mono<Integer> write(
      String kind, String key, Secret value, @Nullable Instant expiresAt, String replaceIf) {
    return writer.run(
        session -> {
          String name = name(kind, key);
          byte[] content =
              keyring.seal(
                  place(kind, name), (key.length() + " " + key + value.reveal()).getBytes(UTF_8));
          return session.update(
              """
              INSERT INTO shelf (kind, name, stored_at, expires_at, content) VALUES (?, ?, ?, ?, ?)
              ON CONFLICT (kind, name) DO UPDATE SET stored_at = excluded.stored_at,
                expires_at = excluded.expires_at, content = excluded.content"""
                  + replaceIf,
              kind,
              name,
              clock.millis(),
              PaymentWrites.millis(expiresAt),
              content);
        });
  }

  private String name(String kind, String key) {
    return hash.of("shelf", kind, key);
  }

  private Optional<Map.Entry<String, Secret>> entryIfReadable(ResultSet row) throws SQLException {
    try {
      return Optional.of(entry(row));
    } catch (LedgerException e) {
      LOG.warn("A stored {} cannot be read: {}", row.getString(1), e.getMessage());
      return Optional.empty();
    }
  }

  private Map.Entry<String, Secret> entry(ResultSet row) throws SQLException {
    String text =
        new String(keyring.open(place(row.getString(1), row.getString(2)), row.getBytes(3)), UTF_8);
    int keyStart = text.indexOf(' ') + 1;
    int keyEnd = keyStart + Integer.parseInt(text.substring(0, keyStart - 1));
    return Map.entry(text.substring(keyStart, keyEnd), new Secret(text.substring(keyEnd)));
  }
}
