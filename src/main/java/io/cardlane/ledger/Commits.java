package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Turns the writer's work into transactions. A batch is one transaction, unless one of its saves is
 * rejected, claims what is taken, or meets a lock: that one must not fail or delay the others.
 */
final class Commits {
  private static final long RETRY_EVERY = Duration.ofMillis(50).toNanos();
  private static final long WAIT_FOR_LOCK = Duration.ofSeconds(5).toNanos();

  /** Work that gets a transaction of its own, and gives way at once if it meets a lock. */
  private record Retry(Job<?> job, long notBefore, long deadline) {}

  private final WriteConnection connection;
  private final PaymentWrites payments;
  private final AuditTable audit;
  private final Health health;

  // The watchdog reads it too.
  private final Queue<Retry> retries = new ConcurrentLinkedQueue<>();

  Commits(WriteConnection connection, PaymentWrites payments, AuditTable audit, Health health) {
    this.connection = connection;
    this.payments = payments;
    this.audit = audit;
    this.health = health;
  }

  /** Events that nobody waits for stay incomplete through an outage, to be offered again. */
  void batch(List<Save> saves, List<QueuedEvent> events) {
    if (saves.isEmpty() && events.isEmpty()) {
      return;
    }
    List<SaveResult> results;
    try {
      results = transact(session -> write(session, saves, events));
    } catch (SQLException | RuntimeException e) {
      batchFailed(saves, events, e);
      return;
    }
    if (anyClaimed(results)) {
      // The owner may be a save of this batch, which was rolled back too. Alone, each is certain.
      List<Save> others = new ArrayList<>();
      for (int i = 0; i < saves.size(); i++) {
        if (results.get(i) instanceof SaveResult.Claimed) {
          retryAlone(saves.get(i));
        } else {
          others.add(saves.get(i));
        }
      }
      batch(others, events);
      return;
    }
    events.forEach(event -> event.written.complete(null));
    for (int i = 0; i < saves.size(); i++) {
      saves.get(i).result().complete(results.get(i));
    }
  }

  void run(Job<?> job) {
    attempt(job, job::run, System.nanoTime() + WAIT_FOR_LOCK);
  }

  /** Gives each retry that is due one attempt. */
  void retry() {
    for (Retry retry : List.copyOf(retries)) {
      if (System.nanoTime() - retry.notBefore() >= 0 && !health.isDown()) {
        attempt(
            retry.job(),
            session -> {
              if (session.dialect == Dialect.POSTGRES) {
                session.execute("SET LOCAL lock_timeout = '1ms'");
              }
              return retry.job().run(session);
            },
            retry.deadline());
        retries.remove(retry);
      }
    }
  }

  int waiting() {
    return retries.size();
  }

  void failWaiting(LedgerUnavailableException error) {
    for (Retry retry = retries.poll(); retry != null; retry = retries.poll()) {
      retry.job().fail(error);
    }
  }

  private void batchFailed(List<Save> saves, List<QueuedEvent> events, Exception e) {
    Failure failure = connection.dialect.failure(e);
    if (failure != Failure.DATABASE && !saves.isEmpty()) {
      saves.forEach(this::retryAlone);
      batch(List.of(), events);
      return;
    }
    LedgerUnavailableException error = health.writeFailed(failure, e);
    saves.forEach(save -> save.result().completeExceptionally(error));
    for (QueuedEvent event : events) {
      boolean givenUp =
          switch (failure) {
            case DATABASE -> event.awaited;
            case LOCKED -> event.awaited && System.nanoTime() - event.queuedAt >= WAIT_FOR_LOCK;
            case STATEMENT, DAMAGED -> true;
          };
      if (givenUp) {
        event.written.completeExceptionally(error);
      }
    }
  }

  private void retryAlone(Save save) {
    Job<SaveResult> job =
        new Job<>(session -> write(session, List.of(save), List.of()).get(0), save.result());
    long now = System.nanoTime();
    retries.add(new Retry(job, now, now + WAIT_FOR_LOCK));
  }

  private void attempt(Job<?> job, Session.Work<Runnable> work, long deadline) {
    try {
      transact(work).run();
    } catch (SQLException | RuntimeException e) {
      Failure failure = connection.dialect.failure(e);
      if (failure == Failure.LOCKED && System.nanoTime() - deadline < 0) {
        retries.add(new Retry(job, System.nanoTime() + RETRY_EVERY, deadline));
      } else {
        job.fail(health.writeFailed(failure, e));
      }
    }
  }

  private <T> T transact(Session.Work<T> work) throws SQLException {
    audit.begin();
    T result = connection.transact(work);
    audit.committed();
    return result;
  }

  /** Writes nothing if any result is {@code Claimed}. */
  private List<SaveResult> write(Session session, List<Save> saves, List<QueuedEvent> events)
      throws SQLException {
    List<SaveResult> results = payments.save(session, saves);
    if (anyClaimed(results)) {
      session.rollBack();
      return results;
    }
    List<QueuedEvent> all = new ArrayList<>(events);
    for (int i = 0; i < saves.size(); i++) {
      if (results.get(i) instanceof SaveResult.Saved) {
        all.addAll(saves.get(i).ifSaved());
      }
    }
    audit.append(session, all);
    return results;
  }

  private static boolean anyClaimed(List<SaveResult> results) {
    return results.stream().anyMatch(SaveResult.Claimed.class::isInstance);
  }
}
