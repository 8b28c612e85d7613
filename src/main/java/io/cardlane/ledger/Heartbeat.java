package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a writing process asks of the database once a second. It finds an outage while idle, tells a
 * key rotation that this key still writes, and fetches the time and the restore mark.
 */
final class Heartbeat {
  static final Duration EVERY = Duration.ofSeconds(1);

  private final Keys keys;
  private final LedgerClock clock;
  private volatile @Nullable Instant restoredAt;
  private long last = System.nanoTime() - EVERY.toNanos();

  Heartbeat(Keys keys, LedgerClock clock) {
    this.keys = keys;
    this.clock = clock;
  }

  boolean isDue() {
    return System.nanoTime() - last >= EVERY.toNanos();
  }

  void beat(Session session) throws SQLException {
    session.write(
        s -> {
          keys.register(s);
          refresh(s);
          return 0;
        });
    postpone();
  }

  void postpone() {
    last = System.nanoTime();
  }

  void refresh(Session session) throws SQLException {
    clock.sample(session);
    restoredAt = LedgerTime.RESTORED.read(session);
  }

  @Nullable Instant restoredAt() {
    return restoredAt;
  }
}
