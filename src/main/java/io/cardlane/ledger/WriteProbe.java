package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Learns by writing whether an idle database still takes writes, and whether an outage is over. */
final class WriteProbe {
  static final Duration RETRY_EVERY = Duration.ofMillis(500);
  private static final Duration IDLE_EVERY = Duration.ofSeconds(5);
  private static final int IDLE_BYTES = 8 * 1024;

  /** As much as a large batch, since a disk with room for one row is still full. */
  private static final int RECOVERY_BYTES = 256 * 1024;

  private static final String WAITING_FOR_STANDBY =
      """
      SELECT 1 FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND usename = current_user
        AND datname = current_database() AND state_change < clock_timestamp() - interval '4s'""";

  private final WriteConnection connection;
  private final Health health;

  WriteProbe(WriteConnection connection, Health health) {
    this.connection = connection;
    this.health = health;
  }

  void whileUp() {
    try {
      connection.beatIfDue();
      if (connection.idleFor().compareTo(IDLE_EVERY) >= 0) {
        write(IDLE_BYTES);
      }
    } catch (SQLException e) {
      health.writeFailed(connection.dialect.failure(e), e);
    }
  }

  void whileDown() {
    try {
      if (standbyIsLost()) {
        health.fail("commits are waiting for a synchronous standby that does not answer");
      } else {
        write(RECOVERY_BYTES);
        health.recover();
      }
    } catch (SQLException e) {
      if (connection.dialect.failure(e) == Failure.DAMAGED) {
        // The database answers, and a bad page in the probe's own table harms no payment.
        health.damaged(e);
        health.recover();
      } else {
        health.fail(Session.describe(e));
      }
    }
  }

  /**
   * A server process that waits for a standby does not notice that its client has left, so each
   * further write would use up another of the server's connections.
   */
  private boolean standbyIsLost() throws SQLException {
    return connection.dialect == Dialect.POSTGRES
        && connection.transact(s -> s.first(WAITING_FOR_STANDBY, row -> 1).isPresent());
  }

  private void write(int bytes) throws SQLException {
    byte[] filler = new byte[bytes];
    ThreadLocalRandom.current().nextBytes(filler);
    connection.transact(
        s -> s.update("INSERT INTO write_probe (filler) VALUES (?)", (Object) filler));
    connection.transact(
        s ->
            s.update(
                "DELETE FROM write_probe WHERE id IN (SELECT id FROM write_probe"
                    + s.dialect.lockFreeRows
                    + ")"));
  }
}
