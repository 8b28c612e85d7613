package io.cardlane.ledger;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import reactor.core.publisher.Mono;

/**
 * Runs queries on pooled connections. A query that fails or is slow fails alone: only the writer,
 * or a connection that cannot be made, starts an outage.
 */
final class ReadPool {
  private static final int CONNECTIONS = 4;
  private static final int MAX_WAITING = 10_000;

  final Dialect dialect;
  private final Health health;
  private final BooleanSupplier refuses;
  private final HikariDataSource connections;
  private final ThreadPoolExecutor lookUps;
  private final ThreadPoolExecutor searches;
  private final AtomicInteger lookUpsWaiting = new AtomicInteger();
  private final AtomicInteger searchesWaiting = new AtomicInteger();
  private volatile boolean closed;

  /**
   * @param refuses true while a read could only hang or give a wrong answer
   */
  ReadPool(Database database, Health health, BooleanSupplier refuses) {
    this.dialect = Dialect.of(database);
    this.health = health;
    this.refuses = refuses;
    HikariConfig config = new HikariConfig();
    config.setPoolName("ledger-reads");
    config.setDataSource(dialect.dataSource(database, Access.READ));
    config.setMaximumPoolSize(CONNECTIONS);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(Duration.ofSeconds(5).toMillis());
    config.setValidationTimeout(Duration.ofSeconds(1).toMillis());
    config.setInitializationFailTimeout(-1);
    connections = new HikariDataSource(config);
    lookUps = threads("ledger-reader-%d", CONNECTIONS);
    searches = threads("ledger-search-%d", CONNECTIONS / 2);
  }

  /** For what a payment waits on, which takes the same time however large the ledger is. */
  <T> Mono<T> lookUp(Session.Work<T> work) {
    return submit(lookUps, lookUpsWaiting, work);
  }

  /** For the rest. It gets half of the connections at most, so it cannot hold up a look-up. */
  <T> Mono<T> search(Session.Work<T> work) {
    return submit(searches, searchesWaiting, work);
  }

  /** After a failover the old connections are dead, or lead to a server that is out of date. */
  void reconnect() {
    connections.getHikariPoolMXBean().softEvictConnections();
  }

  void close() {
    closed = true;
    lookUps.shutdown();
    searches.shutdown();
    connections.close();
  }

  private <T> Mono<T> submit(Executor threads, AtomicInteger waiting, Session.Work<T> work) {
    return Mono.defer(
        () -> {
          if (closed || refuses.getAsBoolean()) {
            return Mono.error(Health.unavailable());
          }
          if (waiting.get() >= MAX_WAITING) {
            return Mono.error(Health.overloaded());
          }
          Job<T> job = new Job<>(work);
          waiting.incrementAndGet();
          threads.execute(
              () -> {
                waiting.decrementAndGet();
                serve(job, true);
              });
          return Handoff.of(job.result());
        });
  }

  private void serve(Job<?> job, boolean mayRetry) {
    if (closed || refuses.getAsBoolean()) {
      job.fail(Health.unavailable());
      return;
    }
    try {
      read(job).run();
    } catch (SQLTransientConnectionException noConnection) {
      job.fail(
          noConnection.getCause() instanceof Exception cause
              ? health.writeFailed(Failure.DATABASE, cause)
              : health.requestFailed(Failure.STATEMENT, noConnection));
    } catch (SQLException | RuntimeException e) {
      Failure failure = dialect.failure(e);
      if (failure == Failure.DATABASE && mayRetry) {
        reconnect();
        serve(job, false);
      } else {
        job.fail(health.requestFailed(failure, e));
      }
    }
  }

  private Runnable read(Job<?> job) throws SQLException {
    try (Session session = new Session(dialect, connections, Access.READ)) {
      return session.read(job::run);
    }
  }

  /** Adding to this queue takes no lock, and the threads exist already, so no event loop waits. */
  private static ThreadPoolExecutor threads(String name, int count) {
    ThreadPoolExecutor threads =
        new ThreadPoolExecutor(
            count,
            count,
            0,
            TimeUnit.SECONDS,
            new LinkedTransferQueue<>(),
            new ThreadFactoryBuilder().setNameFormat(name).setDaemon(true).build(),
            // Only a closed pool rejects, and its tasks do nothing but fail their callers.
            (task, pool) -> task.run());
    threads.prestartAllCoreThreads();
    return threads;
  }
}
