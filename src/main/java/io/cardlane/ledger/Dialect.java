package io.cardlane.ledger;

import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;

/** What differs between the two databases, apart from their migrations and connections. */
enum Dialect {
  SQLITE("sqlite", "", "", 256) {
    @Override
    DataSource dataSource(Database database, Access access) {
      return new SqliteSource((Database.Sqlite) database, access);
    }

    @Override
    Failure classify(SQLException e) {
      return switch (e.getErrorCode()) {
        case 18, 19, 20 -> Failure.STATEMENT; // too big, constraint, mismatch
        case 11 -> Failure.DAMAGED;
        default -> Failure.DATABASE;
      };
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

    @Override
    String inList() {
      return " IN (SELECT value FROM json_each(?))";
    }

    @Override
    Object list(List<Long> numbers) {
      return numbers.toString();
    }
  },

  POSTGRES("postgresql", " FOR UPDATE", " FOR UPDATE SKIP LOCKED", 4096) {
    @Override
    DataSource dataSource(Database database, Access access) {
      return new PostgresSource((Database.Postgres) database, access);
    }

    @Override
    Failure classify(SQLException e) {
      String state = requireNonNullElse(e.getSQLState(), "");
      return switch (state) {
        case "55P03", "40P01" -> Failure.LOCKED;
        case "XX001", "XX002" -> Failure.DAMAGED;
        // Bad data, constraint, serialisation, size limit, time-out.
        default ->
            Stream.of("22", "23", "40", "54", "57014").anyMatch(state::startsWith)
                ? Failure.STATEMENT
                : Failure.DATABASE;
      };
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

    @Override
    String inList() {
      return " = ANY (?)";
    }

    @Override
    Object list(List<Long> numbers) {
      return numbers.stream().mapToLong(Long::longValue).toArray();
    }
  };

  /** How long the database may stay silent before it counts as down; inside the default budgets. */
  static final Duration TIMEOUT = Duration.ofSeconds(8);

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

  /** Anything but the driver's own exception is a fault of the work that threw it. */
  Failure failure(Exception e) {
    return e instanceof SQLException sql ? classify(sql) : Failure.STATEMENT;
  }

  abstract DataSource dataSource(Database database, Access access);

  abstract Failure classify(SQLException e);

  abstract String tables();

  /** A condition that lets an index led by {@code id / size} be probed in each of its blocks. */
  abstract String inAnyBlock(int size);

  /** Follows a column's name, and takes one {@link #list} as its value. */
  abstract String inList();

  abstract Object list(List<Long> numbers);
}
