package io.cardlane.ledger;

import static java.util.Objects.requireNonNull;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditLog;
import io.cardlane.audit.AuditRecord;
import io.cardlane.audit.AuditStorage;
import io.cardlane.audit.Chain;
import io.cardlane.audit.ChainRules;
import io.cardlane.audit.Head;
import io.cardlane.audit.Link;
import io.cardlane.audit.ThrottledAudit;
import io.cardlane.model.Alerts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * An open ledger. Opening and closing block, and opening fails with {@link LedgerException}. Its
 * Monos complete on the ledger's own threads, so nothing downstream of them may block.
 */
public final class Ledger implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);
  private static final Duration LOG_HEAD_EVERY = Duration.ofMinutes(1);
  private static final Duration PURGE_EVERY = Duration.ofMinutes(10);

  private final Health health;
  private final Writer writer;
  private final Readers readers;
  private final Tables tables;
  private final PaymentStore payments;
  private final KeyValueStore values;
  private final ThrottledAudit audit;
  private final Purge purge;
  private final Runnable unlock;
  private final boolean serving;
  private final Disposable.Composite timers = Disposables.composite();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicReference<@Nullable Head> loggedHead = new AtomicReference<>();

  private Ledger(
      Session session,
      Keys keys,
      StoreSettings settings,
      Clock clock,
      Alerts alerts,
      boolean serving,
      Runnable unlock) {
    this.serving = serving;
    this.unlock = unlock;
    String node = serving ? nodeName(settings) : "commands";
    tables =
        new Tables(
            keys,
            new PaymentWrites(keys.ring),
            new AuditTable(node, new ChainRules(keys.hash()), session.dialect));
    health = new Health(alerts);
    writer = new Writer(session, tables, health, serving);
    readers = new Readers(settings.database(), health);
    payments = new SqlPaymentStore(writer, readers, keys.ring, alerts, clock);
    values = new SqlKeyValueStore(writer, readers, keys, clock);
    audit =
        new ThrottledAudit(event -> writer.record(new QueuedEvent(event, clock.instant())), clock);
    purge = new Purge(writer, tables.audit(), settings, clock);
  }

  /** For a serving node: creates or migrates the ledger, and keeps it purged. */
  public static Ledger serve(StoreSettings settings, Clock clock, Alerts alerts) {
    Database database = settings.database();
    Session session = new Session(database, Dialect.Access.SERVE);
    Runnable unlock = () -> {};
    try {
      if (database instanceof Database.Sqlite file) {
        unlock =
            LedgerFiles.lock(
                file.path(),
                "SQLite serves one node: stop the other, or use PostgreSQL (store.url) to run several");
      }
      Schema.update(database);
      return new Ledger(
              session, Keys.establish(session, settings), settings, clock, alerts, true, unlock)
          .start();
    } catch (SQLException | IOException | LedgerException e) {
      session.close();
      unlock.run();
      throw LedgerException.cannot("open", database, e);
    }
  }

  /** For an operator's command, beside any running nodes: it creates and migrates nothing. */
  public static Ledger attach(StoreSettings settings, Clock clock) {
    Session session = new Session(settings.database(), Dialect.Access.SERVE);
    try {
      Schema.requireCurrent(settings.database());
      return new Ledger(
              session,
              Keys.load(session, settings),
              settings,
              clock,
              (alert, message) -> LOG.warn("{}", message),
              false,
              () -> {})
          .start();
    } catch (SQLException | LedgerException e) {
      session.close();
      throw LedgerException.cannot("open", settings.database(), e);
    }
  }

  /** False until a node has served from it. Fails if the database cannot be asked. */
  public static boolean exists(StoreSettings settings) {
    try {
      return Schema.format(settings.database()) > 0;
    } catch (SQLException e) {
      throw LedgerException.cannot("open", settings.database(), e);
    }
  }

  public PaymentStore payments() {
    return payments;
  }

  public KeyValueStore values() {
    return values;
  }

  public Audit audit() {
    return audit;
  }

  public AuditLog auditLog() {
    AuditStorage storage =
        new AuditStorage() {
          @Override
          public List<Chain> chains() {
            return requireNonNull(readers.run(AuditTable::chains).block());
          }

          @Override
          public List<Link> links(String node, long after, int limit) {
            return requireNonNull(
                readers.run(session -> AuditTable.links(session, node, after, limit)).block());
          }
        };
    return new AuditLog(storage, new ChainRules(tables.keys().hash()));
  }

  /** The calls that the allowlist refused on any node, newest first. */
  public Mono<List<AuditRecord>> recentRefusals(int limit) {
    return readers.run(session -> AuditTable.refusals(session, limit));
  }

  /** False while the database is down or full. It turns true again by itself. */
  public boolean ready() {
    return !closed.get() && !health.isDown();
  }

  /** How many writes are waiting. */
  public int queued() {
    return writer.queued();
  }

  /** Writes what is still queued. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    timers.dispose();
    audit.flush();
    try {
      readers.close();
      writer.close();
      logHead();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      unlock.run();
    }
  }

  Mono<Void> purge() {
    return purge.run();
  }

  private Ledger start() {
    writer.start();
    readers.start();
    every(Duration.ofMillis(500), writer::watch);
    every(Duration.ofSeconds(5), audit::tick);
    if (serving) {
      every(LOG_HEAD_EVERY, this::logHead);
      timers.add(
          Flux.interval(Duration.ofMinutes(1), PURGE_EVERY)
              .onBackpressureDrop()
              .concatMap(tick -> purge().onErrorComplete(LedgerUnavailableException.class), 1)
              .subscribe());
    }
    return this;
  }

  private void every(Duration period, Runnable task) {
    timers.add(
        Schedulers.parallel()
            .schedulePeriodically(
                task, period.toMillis(), period.toMillis(), TimeUnit.MILLISECONDS));
  }

  private void logHead() {
    Head head = tables.audit().head();
    if (head != null && !head.equals(loggedHead.getAndSet(head))) {
      LOG.info("audit head {}", head);
    }
  }

  /** The host's name is read where the system keeps it, since resolving it would ask DNS. */
  static String nodeName(StoreSettings settings) {
    if (settings.node() != null && !settings.node().isBlank()) {
      return settings.node();
    }
    if (settings.database() instanceof Database.Sqlite) {
      return "node";
    }
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return System.getenv()
          .getOrDefault("HOSTNAME", System.getenv().getOrDefault("COMPUTERNAME", "node"));
    }
  }
}
