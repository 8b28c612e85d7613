package io.cardlane.ledger;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditLog;
import io.cardlane.audit.AuditRecord;
import io.cardlane.audit.ChainRules;
import io.cardlane.audit.Head;
import io.cardlane.audit.ThrottledAudit;
import io.cardlane.model.Alerts;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * An open ledger. Opening and closing block, and opening fails with {@link LedgerException}. Its
 * Monos complete on the subscriber's event loop, or on Reactor's parallel scheduler if it has none,
 * so nothing downstream of them may block.
 */
public final class Ledger implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);
  private static final Duration LOG_HEAD_EVERY = Duration.ofMinutes(1);
  private static final Duration PURGE_EVERY = Duration.ofMinutes(10);
  private static final Duration RETRY_UNREADABLE_EVERY = Duration.ofSeconds(30);

  private final Database database;
  private final Keys keys;
  private final LedgerClock clock;
  private final @Nullable Instant createdAt;
  private final Health health;
  private final AuditTable auditTable;
  private final Writer writer;
  private final ReadPool pool;
  private final UnreadablePayments unreadable;
  private final ReleasedClaims releasedClaims;
  private final SqlPaymentStore payments;
  private final PaymentPages pages;
  private final KeyValueStore values;
  private final ThrottledAudit audit;
  private final Purge purge;
  private final Runnable unlock;
  private final Timers timers = new Timers();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicReference<@Nullable Head> loggedHead = new AtomicReference<>();
  private volatile Predicate<PaymentRow> parses = row -> false;
  private volatile @Nullable Function<PaymentRow, List<Claim>> claimsOf;

  private Ledger(
      Session opening,
      Keys keys,
      StoreSettings settings,
      LedgerClock clock,
      Alerts alerts,
      boolean serving,
      Runnable unlock)
      throws SQLException, IOException {
    this.database = settings.database();
    this.keys = keys;
    this.clock = clock;
    this.unlock = unlock;
    Heartbeat heartbeat = new Heartbeat(keys, clock);
    heartbeat.refresh(opening);
    createdAt = LedgerTime.CREATED.read(opening);
    health = new Health(alerts);
    FileCheck file =
        database instanceof Database.Sqlite sqlite ? new FileCheck(sqlite.path()) : null;
    // A file on a full disk can still be read; a server that is down would only make callers wait.
    pool = new ReadPool(database, health, file == null ? health::isDown : file::isReplaced);
    Session session = new Session(database, Access.WRITE);
    session.onReconnect(pool::reconnect);
    WriteConnection connection = new WriteConnection(session, heartbeat, health, file);
    auditTable =
        new AuditTable(
            serving ? settings.nodeName() : AuditTable.COMMANDS,
            new ChainRules(keys.hash()),
            session.dialect);
    Commits commits = new Commits(connection, new PaymentWrites(keys), auditTable, health);
    writer = new Writer(connection, commits, health, serving);
    PaymentReads reads = new PaymentReads(keys.ring, health);
    unreadable =
        new UnreadablePayments(writer, pool, reads, keys.ring, clock, serving ? alerts : null);
    releasedClaims = new ReleasedClaims(writer, pool, reads, unreadable, keys);
    payments =
        new SqlPaymentStore(
            writer, pool, reads, unreadable, new ClaimTable(keys), heartbeat, clock);
    pages = new PaymentPages(pool, reads, unreadable);
    values = new SqlKeyValueStore(writer, pool, keys, clock);
    audit =
        new ThrottledAudit(event -> writer.record(new QueuedEvent(event, clock.instant())), clock);
    purge = new Purge(writer, payments, auditTable, settings, clock);
  }

  /**
   * For a serving node: creates or migrates the ledger, and keeps it purged.
   *
   * @param localClock this machine's; see {@link #clock}
   */
  public static Ledger serve(StoreSettings settings, Clock localClock, Alerts alerts) {
    return serveOn(settings, new LedgerClock(localClock), alerts);
  }

  static Ledger serveOn(StoreSettings settings, LedgerClock clock, Alerts alerts) {
    Database database = settings.database();
    Runnable unlock = () -> {};
    try (Session session = new Session(database, Access.MAINTAIN)) {
      boolean servedBefore = false;
      if (database instanceof Database.Sqlite file) {
        servedBefore = LedgerFiles.hasLockFile(file.path());
        unlock = LedgerFiles.lock(file.path(), () -> StartMessages.adviceForSecondNode(database));
      }
      Schema.update(settings);

      clock.sample(session);
      Keys keys = Keys.establish(session, settings, clock);
      if (keys.areNew) {
        StartMessages.announceEmpty(database, servedBefore, alerts);
      }
      return new Ledger(session, keys, settings, clock, alerts, true, unlock).start().maintain();
    } catch (SQLException | IOException | LedgerException e) {
      unlock.run();
      throw LedgerException.cannot("open", database, e);
    }
  }

  /** For an operator's command, beside any running nodes: it creates and migrates nothing. */
  public static Ledger attach(StoreSettings settings, Clock localClock) {
    return attachOn(settings, new LedgerClock(localClock));
  }

  static Ledger attachOn(StoreSettings settings, LedgerClock clock) {
    try (Session session = new Session(settings.database(), Access.MAINTAIN)) {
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
    } catch (SQLException | IOException e) {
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

  public PaymentPages pages() {
    return pages;
  }

  public KeyValueStore values() {
    return values;
  }

  public Audit audit() {
    return audit;
  }

  /**
   * The clock for every wait and expiry, on which all nodes agree: the server's on PostgreSQL, and
   * the local one on SQLite. It never blocks.
   */
  public Clock clock() {
    return clock;
  }

  /**
   * Makes the payments that were stored in format 1 the owners of their ids; of two with one id,
   * the older. Call it before serving. It blocks, goes on where an earlier run stopped, and returns
   * at once when nothing is left. A payment for which the function throws is passed over.
   */
  public void claimReleased(Function<PaymentRow, List<Claim>> claimsOf) {
    try {
      releasedClaims.run(claimsOf);
    } catch (LedgerUnavailableException e) {
      throw LedgerException.cannot("finish updating", database, e);
    }
    this.claimsOf = claimsOf;
  }

  /**
   * Tries the payments given to {@link PaymentStore#setAside} again, now and from time to time, and
   * takes back those that parse. It blocks.
   *
   * @param parse throws if it cannot read the row's document
   */
  public void retryUnreadable(Consumer<PaymentRow> parse) {
    parses =
        row -> {
          try {
            parse.accept(row);
            return true;
          } catch (RuntimeException stillUnreadable) {
            return false;
          }
        };
    retryUnreadable();
  }

  public AuditLog auditLog() {
    return new AuditLog(new SqlAuditStorage(pool), new ChainRules(keys.hash()));
  }

  /** The calls that the allowlist refused on any node, newest first. */
  public Mono<List<AuditRecord>> recentRefusals(int limit) {
    return pool.search(session -> AuditTable.refusals(session, limit));
  }

  /** False while the database is down or full. It turns true again by itself. */
  public boolean ready() {
    return !closed.get() && !health.isDown();
  }

  /** How many writes are waiting. */
  public int queued() {
    return writer.queued();
  }

  /** Registers the ledger's gauges. */
  public void bindTo(MeterRegistry meters) {
    Gauge.builder("cardlane.ledger.up", () -> ready() ? 1 : 0)
        .description("1 while the ledger takes writes")
        .register(meters);
    Gauge.builder("cardlane.ledger.queued", this::queued)
        .description("Writes waiting for a commit")
        .register(meters);
    Gauge.builder(
            "cardlane.ledger.created", () -> createdAt == null ? 0 : createdAt.getEpochSecond())
        .baseUnit("seconds")
        .description("When a node created this ledger, in Unix time; 0 if that is not known")
        .register(meters);
    Gauge.builder("cardlane.payments.unreadable", unreadable::count)
        .description("Payments that are set aside because they cannot be read")
        .register(meters);
  }

  /** Writes what is still queued. */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    timers.stop();
    audit.flush();
    try {
      pool.close();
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

  void retryUnreadable() {
    try {
      unreadable.retry(parses);
      Function<PaymentRow, List<Claim>> known = claimsOf;
      if (known != null) {
        releasedClaims.run(known);
      }
    } catch (LedgerUnavailableException e) {
      LOG.debug("The unreadable payments are left for the next try: {}", e.getMessage());
    }
  }

  private Ledger start() {
    writer.start();
    timers.every(Duration.ofMillis(500), writer::watch);
    timers.every(Duration.ofSeconds(5), audit::tick);
    return this;
  }

  private Ledger maintain() {
    retryUnreadable();
    timers.every(LOG_HEAD_EVERY, this::logHead);
    timers.repeat(
        RETRY_UNREADABLE_EVERY,
        RETRY_UNREADABLE_EVERY,
        Mono.<Void>fromRunnable(this::retryUnreadable).subscribeOn(Schedulers.boundedElastic()));
    timers.repeat(Duration.ofMinutes(1), PURGE_EVERY, Mono.defer(this::purge));
    return this;
  }

  private void logHead() {
    Head head = auditTable.head();
    if (head != null && !head.equals(loggedHead.getAndSet(head))) {
      LOG.info("audit head {}", head);
    }
  }
}
