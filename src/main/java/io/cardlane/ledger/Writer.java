package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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
  private static final int MAX_WAITING_NOTES = 50_000;
  private static final int BATCH = 1000;
  private static final int NOTE_BATCH = 4 * BATCH;

  /** How long an audit record that nobody waits for lingers in the hope of sharing a commit. */
  private static final long LINGER = Duration.ofMillis(30).toNanos();

  private static final long PROBE_EVERY = Duration.ofMillis(500).toNanos();
  static final Duration HEARTBEAT = Duration.ofSeconds(1);

  private record Save(PaymentRow row, List<QueuedEvent> ifWon, CompletableFuture<Boolean> won) {}

  private final Session session;
  private final Tables tables;
  private final Health health;
  private final boolean serving;
  private final BoundedQueue<Save> saves = new BoundedQueue<>(MAX_WAITING);
  private final BoundedQueue<Job<?>> jobs = new BoundedQueue<>(MAX_WAITING);
  private final BoundedQueue<QueuedEvent> notes = new BoundedQueue<>(MAX_WAITING_NOTES);
  private final AtomicBoolean urgent = new AtomicBoolean();
  private final AtomicLong lostNotes = new AtomicLong();
  private final Thread thread = new Thread(this::run, "ledger-writer");

  // What the current transaction holds. Notes stay here through an outage. The lists are replaced
  // and never changed, since the watchdog reads them.
  private volatile List<Save> heldSaves = List.of();
  private volatile List<Job<?>> heldJobs = List.of();
  private volatile List<QueuedEvent> heldNotes = List.of();
  private volatile @Nullable Long writingSince;
  private volatile boolean closing;
  private long lastHeartbeat = System.nanoTime() - HEARTBEAT.toNanos();

  /**
   * @param serving false for an operator's command, which writes nothing unless asked to
   */
  Writer(Session session, Tables tables, Health health, boolean serving) {
    this.session = session;
    this.tables = tables;
    this.health = health;
    this.serving = serving;
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  Mono<Boolean> save(PaymentRow row, List<QueuedEvent> ifWon) {
    return Mono.defer(
        () -> {
          Save save = new Save(row, ifWon, new CompletableFuture<>());
          return submit(saves, save, save.won());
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

  Mono<Void> record(QueuedEvent note) {
    if (closing || !notes.offer(note)) {
      lostNotes.incrementAndGet();
      return Mono.error(closing ? Health::unavailable : Health::overloaded);
    }
    return Mono.defer(
        () -> {
          note.awaited = true;
          if (health.isDown()) {
            note.written.completeExceptionally(Health.unavailable());
          } else if (!note.written.isDone() && !urgent.getAndSet(true)) {
            LockSupport.unpark(thread);
          }
          return Job.outcome(note.written);
        });
  }

  int queued() {
    return saves.size() + jobs.size() + notes.size();
  }

  /**
   * Called from another thread: frees the callers of a write that hangs where no time-out reaches.
   */
  void watch() {
    Long since = writingSince;
    if (since != null && System.nanoTime() - since > Dialect.TIMEOUT.toNanos()) {
      health.fail("a write has not finished in " + Dialect.TIMEOUT.toSeconds() + " s");
      failWaiting();
    }
    reportLostNotes();
  }

  /** Writes what is queued, if the database will take it, and stops. */
  void close() throws InterruptedException {
    closing = true;
    LockSupport.unpark(thread);
    thread.join(Dialect.TIMEOUT.toMillis());
    failWaiting();
    notes.take(MAX_WAITING_NOTES).forEach(this::abandon);
    heldNotes.forEach(this::abandon);
    reportLostNotes();
  }

  private <I, T> Mono<T> submit(BoundedQueue<I> backlog, I item, CompletableFuture<T> result) {
    if (closing || health.isDown()) {
      return Mono.error(Health.unavailable());
    }
    if (!backlog.offer(item)) {
      return Mono.error(Health.overloaded());
    }
    LockSupport.unpark(thread);
    if (closing && !thread.isAlive()) {
      failWaiting();
    }
    return Job.outcome(result);
  }

  private void run() {
    try (session) {
      while (!closing || (!health.isDown() && queued() + heldNotes.size() > 0)) {
        try {
          if (health.isDown()) {
            probe();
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
    QueuedEvent oldest = notes.peek();
    boolean batchIsDue =
        urgent.getAndSet(false)
            || saves.peek() != null
            || !heldNotes.isEmpty()
            || (oldest != null
                && (closing || oldest.awaited || System.nanoTime() - oldest.queuedAt >= LINGER));
    if (batchIsDue) {
      heldSaves = saves.take(BATCH);
      List<QueuedEvent> batch = notes.drainTo(new ArrayList<>(heldNotes), NOTE_BATCH);
      batch.removeIf(note -> note.written.isDone());
      heldNotes = batch;
      commit(heldSaves, batch);
      heldSaves = List.of();
      heldNotes = batch.stream().filter(note -> !note.written.isDone()).toList();
    }
    heldJobs = jobs.take(1);
    for (Job<?> job : heldJobs) {
      try {
        transact(job::run).run();
      } catch (SQLException | RuntimeException e) {
        job.result().completeExceptionally(health.explain(session.dialect, e));
      }
    }
    if (serving && heartbeatIsDue() && !health.isDown()) {
      attempt(s -> 0);
    }
    return batchIsDue || !heldJobs.isEmpty();
  }

  private void commit(List<Save> batch, List<QueuedEvent> events) {
    if (batch.isEmpty() && events.isEmpty()) {
      return;
    }
    try {
      List<PaymentRow> rows = batch.stream().map(Save::row).toList();
      boolean[] won =
          transact(
              s -> {
                boolean[] result = tables.payments().save(s, rows);
                List<QueuedEvent> all = new ArrayList<>(events);
                for (int i = 0; i < result.length; i++) {
                  if (result[i]) {
                    all.addAll(batch.get(i).ifWon());
                  }
                }
                tables.audit().append(s, all);
                return result;
              });
      tables.audit().committed();
      events.forEach(note -> note.written.complete(null));
      for (int i = 0; i < won.length; i++) {
        batch.get(i).won().complete(won[i]);
      }
    } catch (SQLException | RuntimeException e) {
      boolean oneWriteIsBad =
          !(e instanceof SQLException sql) || session.dialect.blamesTheStatement(sql);
      if (oneWriteIsBad && batch.size() + Math.min(1, events.size()) > 1) {
        commit(List.of(), events);
        batch.forEach(this::commitAlone);
        return;
      }
      LedgerUnavailableException error = health.explain(session.dialect, e);
      batch.forEach(save -> save.won().completeExceptionally(error));
      events.stream()
          .filter(note -> oneWriteIsBad || note.awaited)
          .forEach(note -> note.written.completeExceptionally(error));
    }
  }

  private void commitAlone(Save save) {
    if (health.isDown()) {
      save.won().completeExceptionally(Health.unavailable());
    } else {
      commit(List.of(save), List.of());
    }
  }

  /**
   * The heartbeat finds an outage while idle, and tells a key rotation that this key still writes.
   */
  private <T> T transact(Session.Work<T> work) throws SQLException {
    boolean beat = heartbeatIsDue();
    writingSince = System.nanoTime();
    try {
      T result =
          session.write(
              s -> {
                if (beat) {
                  tables.keys().register(s);
                }
                return work.run(s);
              });
      lastHeartbeat = beat ? System.nanoTime() : lastHeartbeat;
      return result;
    } finally {
      writingSince = null;
    }
  }

  private boolean heartbeatIsDue() {
    return System.nanoTime() - lastHeartbeat >= HEARTBEAT.toNanos();
  }

  /** Writes as much as a large batch, since a disk with room for one row is still full. */
  private void probe() {
    failWaiting();
    LockSupport.parkNanos(PROBE_EVERY);
    byte[] filler = new byte[256 * 1024];
    ThreadLocalRandom.current().nextBytes(filler);
    if (attempt(s -> s.update("INSERT INTO write_probe (filler) VALUES (?)", (Object) filler))
        && attempt(s -> s.update("DELETE FROM write_probe"))) {
      health.recover();
    }
  }

  private boolean attempt(Session.Work<Integer> work) {
    try {
      transact(work);
      return true;
    } catch (SQLException | RuntimeException e) {
      health.fail(Session.describe(e));
      return false;
    }
  }

  private void failWaiting() {
    LedgerUnavailableException error = Health.unavailable();
    Stream.concat(heldSaves.stream(), saves.take(MAX_WAITING).stream())
        .forEach(save -> save.won().completeExceptionally(error));
    Stream.concat(heldJobs.stream(), jobs.take(MAX_WAITING).stream())
        .forEach(job -> job.result().completeExceptionally(error));
    Consumer<QueuedEvent> failIfAwaited =
        note -> {
          if (note.awaited) {
            note.written.completeExceptionally(error);
          }
        };
    heldNotes.forEach(failIfAwaited);
    notes.forEach(failIfAwaited);
  }

  private void abandon(QueuedEvent note) {
    if (note.written.completeExceptionally(Health.unavailable())) {
      lostNotes.incrementAndGet();
    }
  }

  private void reportLostNotes() {
    long lost = lostNotes.getAndSet(0);
    if (lost > 0) {
      LOG.error("{} audit records could not be kept", lost);
    }
  }
}
