package io.cardlane.ledger;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * Makes connections to a PostgreSQL ledger. A direct one keeps its settings and prepared
 * statements. Behind a pooler each transaction may get another server process, so nothing is
 * prepared there and every transaction brings its own settings.
 */
final class PostgresSource extends PGSimpleDataSource {
  private static final long serialVersionUID = 1L;

  private final Access access;

  PostgresSource(Database.Postgres database, Access access) {
    this.access = access;
    setApplicationName("cardlane");
    try {
      setUrl(database.url());
    } catch (IllegalArgumentException e) {
      throw new LedgerException(
          "store.url is not of the form jdbc:postgresql://HOST:PORT/DATABASE");
    }
    if (database.user() != null) {
      setUser(database.user());
    }
    if (database.password() != null) {
      setPassword(database.password().reveal());
    }
    if (getServerNames().length > 1 && !database.url().contains("targetServerType")) {
      setTargetServerType("primary");
    }
    setConnectTimeout(3);
    setSocketTimeout(access == Access.BULK ? 600 : (int) Dialect.TIMEOUT.toSeconds());
    setTcpKeepAlive(true);
    setLogServerErrorDetail(false);
    // Rewritten batches lose the row counts that tell who won a save.
    setReWriteBatchedInserts(false);
  }

  @Override
  public Connection getConnection(@Nullable String user, @Nullable String password)
      throws SQLException {
    Connection connection = super.getConnection(user, password);
    try (Statement statement = connection.createStatement();
        ResultSet process = statement.executeQuery("SELECT pg_backend_pid()")) {
      PGConnection driver = connection.unwrap(PGConnection.class);
      // A pooler greets its clients with a process id that it made up.
      if (process.next() && process.getInt(1) != driver.getBackendPID()) {
        driver.setPrepareThreshold(0);
      }
      if (!isPooled(connection) && hasSettings(access)) {
        statement.execute(settings(access, false));
      }
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** Whether settings last only as long as a transaction. */
  static boolean isPooled(Connection connection) throws SQLException {
    return connection.unwrap(PGConnection.class).getPrepareThreshold() == 0;
  }

  /** Runs first in each transaction. */
  static void begin(Connection connection, Access access) throws SQLException {
    if (hasSettings(access) && !isPooled(connection)) {
      return;
    }
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          hasSettings(access)
              ? settings(access, true)
              : "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
    }
  }

  private static boolean hasSettings(Access access) {
    return access != Access.INSPECT && access != Access.BULK;
  }

  private static String settings(Access access, boolean local) {
    Stream<String> settings =
        Stream.of(
            (local ? "" : "default_") + "transaction_isolation = 'read committed'",
            // A frozen node must not keep rows locked against the others.
            "idle_in_transaction_session_timeout = '6s'",
            // The server ends a wait before we hang up, or its process would go on waiting.
            switch (access) {
              case READ -> "statement_timeout = '5s'";
              case WRITE -> "lock_timeout = '200ms'";
              default -> "lock_timeout = '5s'";
            },
            // A plan prepared while a table was small must stay good as it grows.
            "enable_seqscan = off",
            "enable_bitmapscan = off",
            "jit = off");
    return settings
            .map(setting -> (local ? "SET LOCAL " : "SET ") + setting + "; ")
            .collect(Collectors.joining())
        + "SELECT set_config('synchronous_commit', 'on', "
        + local
        + ") WHERE current_setting('synchronous_commit') = 'off'";
  }
}
