package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.atomic.AtomicInteger;
import reactor.core.publisher.Mono;

/** A few threads that read, each on a connection of its own. */
final class Readers {
  private static final int MAX_WAITING = 10_000;

  // Unlike the other blocking queues, this one takes no lock to add to.
  private final LinkedTransferQueue<Job<?>> jobs = new LinkedTransferQueue<>();
  private final AtomicInteger waiting = new AtomicInteger();
  private final List<Thread> threads = new ArrayList<>();
  private final Database database;
  private final Health health;
  private final boolean remote;
  private volatile boolean closed;

  Readers(Database database, Health health) {
    this.database = database;
    this.health = health;
    this.remote = database instanceof Database.Postgres;
  }

  Dialect dialect() {
    return Dialect.of(database);
  }

  void start() {
    for (int i = 1; i <= (remote ? 4 : 2); i++) {
      Thread thread = new Thread(this::work, "ledger-reader-" + i);
      thread.setDaemon(true);
      thread.start();
      threads.add(thread);
    }
  }

  <T> Mono<T> run(Session.Work<T> work) {
    return Mono.defer(
        () -> {
          if (refuses()) {
            return Mono.error(Health.unavailable());
          }
          if (waiting.get() >= MAX_WAITING) {
            return Mono.error(Health.overloaded());
          }
          Job<T> job = new Job<>(work);
          waiting.incrementAndGet();
          jobs.add(job);
          if (closed) {
            job.result().completeExceptionally(Health.unavailable());
          }
          return Job.outcome(job.result());
        });
  }

  <T> Mono<T> find(Session.Work<Optional<T>> work) {
    return run(work).flatMap(Mono::justOrEmpty);
  }

  void close() throws InterruptedException {
    closed = true;
    threads.forEach(Thread::interrupt);
    for (Thread thread : threads) {
      thread.join(1000);
    }
    jobs.forEach(job -> job.result().completeExceptionally(Health.unavailable()));
  }

  /**
   * A file on a full disk can still be read; a server that is down would only make callers wait.
   */
  private boolean refuses() {
    return closed || (remote && health.isDown());
  }

  private void work() {
    try (Session session = new Session(database, Dialect.Access.SERVE)) {
      while (!closed) {
        Job<?> job = jobs.take();
        waiting.decrementAndGet();
        serve(session, job);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve(Session session, Job<?> job) {
    if (refuses()) {
      job.result().completeExceptionally(Health.unavailable());
      return;
    }
    try {
      session.read(job::run).run();
    } catch (SQLException | RuntimeException e) {
      job.result().completeExceptionally(health.explain(session.dialect, e));
    }
  }
}
