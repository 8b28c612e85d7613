package io.cardlane.ledger;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * The one thread that writes. Whatever arrives during a commit shares the next one, so a busy node
 * pays for one disk flush per batch and a quiet one waits for nothing.
 */
final class Writer {
  private static final Logger LOG = LoggerFactory.getLogger(Writer.class);
  private static final int MAX_WAITING = 10_000;
  private static final int MAX_WAITING_EVENTS = 50_000;
  private static final int BATCH = 1000;
  private static final int EVENT_BATCH = 4 * BATCH;

  /** How long an audit event that nobody waits for lingers in the hope of sharing a commit. */
  private static final long LINGER = Duration.ofMillis(30).toNanos();

  private final WriteConnection connection;
  private final Commits commits;
  private final WriteProbe probe;
  private final Health health;
  private final boolean serving;
  private final BoundedQueue<Save> saves = new BoundedQueue<>(MAX_WAITING);
  private final BoundedQueue<Job<?>> jobs = new BoundedQueue<>(MAX_WAITING);
  private final BoundedQueue<QueuedEvent> events = new BoundedQueue<>(MAX_WAITING_EVENTS);
  private final AtomicBoolean urgent = new AtomicBoolean();
  private final AtomicLong lostEvents = new AtomicLong();
  private final Thread thread = new Thread(this::run, "ledger-writer");

  // What is being written. Events stay here through an outage. The lists are replaced and never
  // changed, since the watchdog reads them.
  private volatile List<Save> currentSaves = List.of();
  private volatile List<Job<?>> currentJobs = List.of();
  private volatile List<QueuedEvent> currentEvents = List.of();
  private volatile boolean closing;

  /**
   * @param serving false for an operator's command, which writes nothing unless asked to
   */
  Writer(WriteConnection connection, Commits commits, Health health, boolean serving) {
    this.connection = connection;
    this.commits = commits;
    this.probe = new WriteProbe(connection, health);
    this.health = health;
    this.serving = serving;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  Mono<SaveResult> save(PaymentRow row, List<Claim> claims, List<QueuedEvent> ifSaved) {
    return Mono.defer(
        () -> {
          Save save = new Save(row, claims, ifSaved, new CompletableFuture<>());
          return submit(saves, save, save.result());
        });
  }

  /** Runs the work in a transaction of its own. */
  <T> Mono<T> run(Session.Work<T> work) {
    return Mono.defer(
        () -> {
          Job<T> job = new Job<>(work);
          return submit(jobs, job, job.result());
        });
  }

  Mono<Void> record(QueuedEvent event) {
    if (closing || !events.offer(event)) {
      lostEvents.incrementAndGet();
      return Mono.error(closing ? Health::unavailable : Health::overloaded);
    }
    return Mono.defer(
        () -> {
          event.awaited = true;
          if (health.isDown()) {
            event.written.completeExceptionally(Health.unavailable());
          } else if (!event.written.isDone() && !urgent.getAndSet(true)) {
            LockSupport.unpark(thread);
          }
          return Handoff.of(event.written);
        });
  }

  int queued() {
    return saves.size() + jobs.size() + events.size() + commits.waiting();
  }

  /**
   * Called from another thread: frees the callers of a write that hangs where no time-out reaches.
   */
  void watch() {
    if (connection.isStuck()) {
      health.fail("a write has not finished in " + Dialect.TIMEOUT.toSeconds() + " s");
      failWaiting();
    }
    reportLostEvents();
  }

  /** Writes what is queued, if the database will take it, and stops. */
  void close() throws InterruptedException {
    closing = true;
    LockSupport.unpark(thread);
    thread.join(Dialect.TIMEOUT.toMillis());
    failWaiting();
    events.take(MAX_WAITING_EVENTS).forEach(this::abandon);
    currentEvents.forEach(this::abandon);
    reportLostEvents();
  }

  private <I, T> Mono<T> submit(BoundedQueue<I> queue, I item, CompletableFuture<T> result) {
    if (closing || health.isDown()) {
      return Mono.error(Health.unavailable());
    }
    if (!queue.offer(item)) {
      return Mono.error(Health.overloaded());
    }
    LockSupport.unpark(thread);
    if (closing && !thread.isAlive()) {
      failWaiting();
    }
    return Handoff.of(result);
  }

  private void run() {
    try (connection) {
      while (!closing || (!health.isDown() && queued() + currentEvents.size() > 0)) {
        try {
          if (health.isDown()) {
            failWaiting();
            LockSupport.parkNanos(WriteProbe.RETRY_EVERY.toNanos());
            probe.whileDown();
          } else if (!writeWhatWaits()) {
            LockSupport.parkNanos(LINGER);
          }
        } catch (RuntimeException | Error e) {
          // Even a lack of memory is an outage to come back from: nothing else would ever write.
          health.fail(e.toString());
        }
      }
    }
  }

  private boolean writeWhatWaits() {
    boolean batchIsDue = batchIsDue();
    if (batchIsDue) {
      currentSaves = saves.take(BATCH);
      List<QueuedEvent> batch = events.drainTo(new ArrayList<>(currentEvents), EVENT_BATCH);
      batch.removeIf(event -> event.written.isDone());
      currentEvents = batch;
      commits.batch(currentSaves, batch);
      currentSaves = List.of();
      currentEvents = batch.stream().filter(event -> !event.written.isDone()).toList();
    }
    commits.retry();
    currentJobs = jobs.take(1);
    currentJobs.forEach(commits::run);
    if (serving && !health.isDown()) {
      probe.whileUp();
    }
    return batchIsDue || !currentJobs.isEmpty();
  }

  private boolean batchIsDue() {
    QueuedEvent oldest = events.peek();
    return urgent.getAndSet(false)
        || saves.peek() != null
        || !currentEvents.isEmpty()
        || (oldest != null
            && (closing || oldest.awaited || System.nanoTime() - oldest.queuedAt >= LINGER));
  }

  private void failWaiting() {
    LedgerUnavailableException error = Health.unavailable();
    Stream.concat(currentSaves.stream(), saves.take(MAX_WAITING).stream())
        .forEach(save -> save.result().completeExceptionally(error));
    Stream.concat(currentJobs.stream(), jobs.take(MAX_WAITING).stream())
        .forEach(job -> job.fail(error));
    commits.failWaiting(error);
    Consumer<QueuedEvent> failIfAwaited =
        event -> {
          if (event.awaited) {
            event.written.completeExceptionally(error);
          }
        };
    currentEvents.forEach(failIfAwaited);
    events.forEach(failIfAwaited);
  }

  private void abandon(QueuedEvent event) {
    if (event.written.completeExceptionally(Health.unavailable())) {
      lostEvents.incrementAndGet();
    }
  }

  private void reportLostEvents() {
    long lost = lostEvents.getAndSet(0);
    if (lost > 0) {
      LOG.error("{} audit records could not be kept", lost);
    }
  }
}
