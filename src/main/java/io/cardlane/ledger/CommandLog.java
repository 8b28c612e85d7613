package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.ChainRules;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Audits the {@code store} commands. Unlike {@link Ledger#attach} it takes any format, so that a
 * ledger can be backed up before it is migrated. Every method blocks.
 */
public final class CommandLog implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CommandLog.class);

  private final Database database;
  private final Session session;
  private final AuditTable audit;
  private final LedgerClock clock = new LedgerClock(Clock.systemUTC());

  /**
   * @throws LedgerException if there is no ledger, or the key does not fit it
   */
  public CommandLog(StoreSettings settings) {
    database = settings.database();
    session = new Session(database, Access.MAINTAIN);
    try {
      Schema.requireAny(database);
      ChainRules rules = new ChainRules(Keys.load(session, settings).hash());
      audit = new AuditTable(AuditTable.COMMANDS, rules, session.dialect);
      clock.sample(session);
    } catch (SQLException | LedgerException e) {
      session.close();
      throw LedgerException.cannot("open", database, e);
    }
  }

  /** A failure is only logged: a backup of a ledger whose disk is full is still a backup. */
  public void record(AuditEvent event) {
    try {
      session.write(s -> append(event));
    } catch (SQLException e) {
      LOG.error("The audit record could not be kept: {}", Session.describe(e));
    }
  }

  /** Commits the mark and its audit record together, and gives the mark's time. */
  public Instant markRestored(AuditEvent event) {
    try {
      Schema.requireCurrent(database);
      return session.write(
          s -> {
            Instant now = append(event);
            LedgerTime.RESTORED.write(s, now);
            return now;
          });
    } catch (SQLException e) {
      throw LedgerException.cannot("mark", database, e);
    }
  }

  @Override
  public void close() {
    session.close();
  }

  private Instant append(AuditEvent event) throws SQLException {
    Instant now = clock.instant().truncatedTo(ChronoUnit.MILLIS);
    audit.append(session, List.of(new QueuedEvent(event, now)));
    return now;
  }
}
