package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** All that differs between the two databases, apart from their migrations. */
enum Dialect {
  SQLITE("sqlite", "", "", 256) {
    @Override
    DataSource dataSource(Database database, Access access) {
      SQLiteConfig config = new SQLiteConfig();
      config.setBusyTimeout((int) TIMEOUT.toMillis());
      config.setGetGeneratedKeys(false);
      config.setReadOnly(access == Access.INSPECT);
      if (access == Access.SERVE) {
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
      }
      SQLiteDataSource source = new SQLiteDataSource(config);
      source.setUrl("jdbc:sqlite:" + ((Database.Sqlite) database).path().toAbsolutePath().toUri());
      return source;
    }

    @Override
    List<String> setUp(Access access) {
      if (access != Access.SERVE) {
        return access == Access.BULK ? List.of("PRAGMA cache_size = -131072") : List.of();
      }
      return List.of(
          "PRAGMA journal_mode = WAL",
          "PRAGMA synchronous = FULL",
          "PRAGMA fullfsync = ON",
          "PRAGMA cache_size = -16000",
          "PRAGMA wal_autocheckpoint = 8000",
          "PRAGMA journal_size_limit = 67108864");
    }

    @Override
    boolean blamesTheStatement(SQLException e) {
      return Set.of(18, 19, 20).contains(e.getErrorCode()); // too big, constraint, mismatch
    }

    @Override
    String tables() {
      return "SELECT name FROM sqlite_schema WHERE type = 'table'";
    }

    @Override
    String inAnyBlock(int size) {
      return ("id / %1$d IN (WITH RECURSIVE blocks(n) AS (SELECT min(id) / %1$d FROM payments UNION ALL SELECT n + 1"
              + " FROM blocks WHERE n < (SELECT max(id) / %1$d FROM payments)) SELECT n FROM blocks)")
          .formatted(size);
    }
  },

  POSTGRES("postgresql", " FOR UPDATE", " FOR UPDATE SKIP LOCKED", 4096) {
    @Override
    DataSource dataSource(Database database, Access access) {
      var postgres = (Database.Postgres) database;
      PGSimpleDataSource source = new PGSimpleDataSource();
      source.setApplicationName("cardlane");
      try {
        source.setUrl(postgres.url());
      } catch (IllegalArgumentException e) {
        throw new LedgerException(
            "store.url is not of the form jdbc:postgresql://HOST:PORT/DATABASE");
      }
      if (postgres.user() != null) {
        source.setUser(postgres.user());
      }
      if (postgres.password() != null) {
        source.setPassword(postgres.password().reveal());
      }
      source.setConnectTimeout(3);
      source.setSocketTimeout(access == Access.BULK ? 600 : (int) TIMEOUT.toSeconds());
      source.setTcpKeepAlive(true);
      source.setLogServerErrorDetail(false);
      // Rewritten batches lose the row counts that tell who won a save.
      source.setReWriteBatchedInserts(false);
      return source;
    }

    @Override
    List<String> setUp(Access access) {
      if (access != Access.SERVE) {
        return List.of("SET default_transaction_isolation = 'repeatable read'");
      }
      return List.of(
          // A frozen node must not keep rows locked against the others.
          "SET idle_in_transaction_session_timeout = '6s'",
          // A plan prepared while a table was small must stay good as it grows.
          "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off",
          "SET default_transaction_isolation = 'read committed'",
          "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'");
    }

    @Override
    boolean blamesTheStatement(SQLException e) {
      // Bad data, constraint, deadlock, size limit.
      return e.getSQLState() != null
          && Stream.of("22", "23", "40", "54").anyMatch(e.getSQLState()::startsWith);
    }

    @Override
    String tables() {
      return "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()";
    }

    @Override
    String inAnyBlock(int size) {
      return "id / %1$d = ANY (ARRAY(SELECT generate_series(min(id) / %1$d, max(id) / %1$d) FROM payments))"
          .formatted(size);
    }
  };

  /** How long the database may stay silent before it counts as down; inside the default budgets. */
  static final Duration TIMEOUT = Duration.ofSeconds(8);

  /**
   * What a connection is for. Inspecting changes nothing; bulk work sees one snapshot and may take
   * long.
   */
  enum Access {
    INSPECT,
    SERVE,
    BULK
  }

  final String folder;

  /** Suffixes of a SELECT. SQLite needs none, since a write transaction locks everything. */
  final String lockRows;

  final String lockFreeRows;

  /** The rows in a block of the order and transaction indexes, as the migration has it. */
  final int searchBlock;

  Dialect(String folder, String lockRows, String lockFreeRows, int searchBlock) {
    this.searchBlock = searchBlock;
    this.folder = folder;
    this.lockRows = lockRows;
    this.lockFreeRows = lockFreeRows;
  }

  static Dialect of(Database database) {
    return database instanceof Database.Sqlite ? SQLITE : POSTGRES;
  }

  abstract DataSource dataSource(Database database, Access access);

  abstract List<String> setUp(Access access);

  /** Whether the database is well and would take other statements. */
  abstract boolean blamesTheStatement(SQLException e);

  abstract String tables();

  /** A condition that lets an index led by {@code id / size} be probed in each of its blocks. */
  abstract String inAnyBlock(int size);
}
