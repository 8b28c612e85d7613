package io.cardlane.ledger;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteDataSource;
import org.sqlite.SQLiteOpenMode;

/** Makes connections to a SQLite ledger. */
final class SqliteSource extends SQLiteDataSource {
  private final Access access;

  SqliteSource(Database.Sqlite database, Access access) {
    super(config(access));
    this.access = access;
    setUrl("jdbc:sqlite:" + database.path().toAbsolutePath().toUri());
  }

  @Override
  public SQLiteConnection getConnection(@Nullable String user, @Nullable String password)
      throws SQLException {
    SQLiteConnection connection = super.getConnection(user, password);
    try (Statement statement = connection.createStatement()) {
      for (String pragma : pragmas()) {
        statement.execute("PRAGMA " + pragma);
      }
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  private List<String> pragmas() {
    return switch (access) {
      case INSPECT, READ -> List.of();
      case BULK -> List.of("cache_size = -131072");
      case WRITE, MAINTAIN ->
          List.of(
              "journal_mode = WAL",
              "synchronous = FULL",
              "fullfsync = ON",
              "cache_size = -16000",
              "wal_autocheckpoint = 8000",
              "journal_size_limit = 67108864");
    };
  }

  private static SQLiteConfig config(Access access) {
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout((int) Dialect.TIMEOUT.toMillis());
    config.setGetGeneratedKeys(false);
    config.setReadOnly(access == Access.INSPECT);
    // Otherwise a new connection would put an empty file where a deleted ledger was.
    config.resetOpenMode(SQLiteOpenMode.CREATE);
    if (access == Access.WRITE || access == Access.MAINTAIN) {
      config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
    }
    return config;
  }
}
