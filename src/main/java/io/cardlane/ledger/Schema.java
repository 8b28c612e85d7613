package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;

/** The ledger's format: which one a database has, and bringing it up to date. */
final class Schema {
  /** The number of the last migration. */
  static final int FORMAT = 1;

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
    try (Session session = new Session(database, Dialect.Access.INSPECT)) {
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
  static void update(Database database) throws SQLException {
    if (format(database) < FORMAT) {
      Migration.run(database);
    }
  }

  static void requireCurrent(Database database) throws SQLException {
    int format = format(database);
    if (format == 0) {
      throw new LedgerException("there is no ledger at " + database + " yet; serve creates it");
    }
    if (format < FORMAT) {
      throw new LedgerException(
          "the ledger at "
              + database
              + " has the older format "
              + format
              + "; start serve once to update it");
    }
  }

  private static final class Migration {
    static void run(Database database) {
      Dialect dialect = Dialect.of(database);
      try {
        Flyway.configure(Schema.class.getClassLoader())
            .dataSource(dialect.dataSource(database, Dialect.Access.BULK))
            .locations("classpath:ledger/" + dialect.folder)
            .failOnMissingLocations(true)
            .table(HISTORY)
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
