package io.cardlane.ledger;

import com.google.common.util.concurrent.Uninterruptibles;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ledger's format: which one a database has, and bringing it up to date. */
final class Schema {
  /** The number of the last migration. */
  static final int FORMAT = 2;

  static final String STOP_EARLIER_NODES =
      "It runs an earlier version, which cannot read the format that this one needs, so nothing was"
          + " changed. Stop every node of that version, then start this one";

  private static final Logger LOG = LoggerFactory.getLogger(Schema.class);
  private static final String HISTORY = "ledger_migrations";

  private Schema() {}

  /**
   * Reads the format without writing anything; 0 if there is no ledger yet.
   *
   * @throws LedgerException if the database holds something else, or a newer ledger
   */
  static int format(Database database) throws SQLException {
    if (database instanceof Database.Sqlite file && LedgerFiles.isBlank(file.path())) {
      return 0;
    }
    try (Session session = new Session(database, Access.INSPECT)) {
      List<String> tables = session.query(session.dialect.tables(), row -> row.getString(1));
      if (tables.isEmpty()) {
        return 0;
      }
      if (!tables.contains(HISTORY)) {
        throw new LedgerException(
            database
                + " holds tables that are not a Cardlane ledger, such as "
                + tables.get(0)
                + "; give Cardlane a database or schema of its own");
      }
      int format =
          session
              .first(
                  "SELECT max(CAST(version AS INTEGER)) FROM " + HISTORY + " WHERE success",
                  row -> row.getInt(1))
              .orElse(0);
      if (format > FORMAT) {
        throw new LedgerException(
            "the ledger at "
                + database
                + " has format "
                + format
                + ", from a newer Cardlane; this one reads up to format "
                + FORMAT
                + ". Nothing was changed. Run the newer version");
      }
      return format;
    }
  }

  /** Flyway is slow to load, so it is left alone when its own history shows nothing to do. */
  static void update(StoreSettings settings) throws SQLException {
    Database database = settings.database();
    int format = format(database);
    if (format == FORMAT) {
      return;
    }
    if (format > 0) {
      // A migration cannot be undone, so a start that would fail afterwards must fail before.
      try (Session session = new Session(database, Access.MAINTAIN)) {
        if (!Keys.inUse(session).isEmpty()) {
          Keys.load(session, settings);
          requireNoEarlierNode(session, database);
        }
      }
      LOG.info("Updating the ledger from format {} to {}", format, FORMAT);
    }
    migrate(database, FORMAT);
  }

  /** For a ledger that no node serves from. */
  static void migrate(Database database, int format) {
    Migration.run(database, format);
  }

  static int requireAny(Database database) throws SQLException {
    int format = format(database);
    if (format == 0) {
      throw new LedgerException("there is no ledger at " + database + " yet; serve creates it");
    }
    return format;
  }

  static void requireCurrent(Database database) throws SQLException {
    int format = requireAny(database);
    if (format < FORMAT) {
      throw new LedgerException(
          "the ledger at "
              + database
              + " has the older format "
              + format
              + ". To update it, run store backup, stop every node of the earlier version, and start"
              + " serve once. Until then, use the earlier version's commands");
    }
  }

  /**
   * A node of format 1 sets its key's {@code writing} once a second, so clearing that shows whether
   * one is serving. On SQLite, holding the lock file has shown it already.
   */
  private static void requireNoEarlierNode(Session session, Database database) throws SQLException {
    if (session.dialect == Dialect.SQLITE) {
      return;
    }
    try {
      session.write(s -> s.update("UPDATE store_keys SET writing = 0"));
      long end = System.nanoTime() + Heartbeat.EVERY.multipliedBy(3).toNanos();
      while (System.nanoTime() - end < 0) {
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(50));
        if (session.first("SELECT 1 FROM store_keys WHERE writing = 1", row -> 1).isPresent()) {
          throw new LedgerException(
              "another Cardlane is serving from " + database + ". " + STOP_EARLIER_NODES);
        }
      }
    } catch (SQLException e) {
      // The column is gone if a node that started just before this one has migrated meanwhile.
      if (format(database) < FORMAT) {
        throw e;
      }
    }
  }

  private static final class Migration {
    static void run(Database database, int format) {
      Dialect dialect = Dialect.of(database);
      try {
        Flyway.configure(Schema.class.getClassLoader())
            .dataSource(dialect.dataSource(database, Access.BULK))
            .locations("classpath:ledger/" + dialect.folder)
            .failOnMissingLocations(true)
            .table(HISTORY)
            .target(String.valueOf(format))
            .loggers("slf4j")
            .load()
            .migrate();
      } catch (FlywayException e) {
        throw new LedgerException(
            "cannot set up the ledger at "
                + database
                + ": "
                + Session.describe(e.getCause() instanceof Exception cause ? cause : e));
      }
    }
  }
}
