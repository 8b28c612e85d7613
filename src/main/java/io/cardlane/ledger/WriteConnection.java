package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The writer's connection, with the checks that surround each transaction. */
final class WriteConnection implements AutoCloseable {
  final Dialect dialect;
  private final Session session;
  private final Heartbeat heartbeat;
  private final Health health;
  private final @Nullable FileCheck file;
  private volatile @Nullable Long busySince;
  private long lastWrite = System.nanoTime();

  /**
   * @param file null for PostgreSQL
   */
  WriteConnection(Session session, Heartbeat heartbeat, Health health, @Nullable FileCheck file) {
    this.dialect = session.dialect;
    this.session = session;
    this.heartbeat = heartbeat;
    this.health = health;
    this.file = file;
  }

  <T> T transact(Session.Work<T> work) throws SQLException {
    beatIfDue();
    busySince = System.nanoTime();
    try {
      T result = session.write(work);
      if (file != null) {
        file.afterCommit(session);
      }
      return result;
    } finally {
      busySince = null;
      lastWrite = System.nanoTime();
    }
  }

  void beatIfDue() throws SQLException {
    if (!heartbeat.isDue()) {
      return;
    }
    busySince = System.nanoTime();
    try {
      if (file != null) {
        file.requireSameFile();
        file.requireRoom();
      }
      heartbeat.beat(session);
    } catch (SQLException e) {
      if (dialect.failure(e) == Failure.DATABASE) {
        throw e;
      }
      heartbeat.postpone();
      health.requestFailed(dialect.failure(e), e);
    } finally {
      busySince = null;
    }
  }

  Duration idleFor() {
    return Duration.ofNanos(System.nanoTime() - lastWrite);
  }

  /** Any thread may ask. */
  boolean isStuck() {
    Long since = busySince;
    return since != null && System.nanoTime() - since > Dialect.TIMEOUT.toNanos();
  }

  @Override
  public void close() {
    session.close();
  }
}
