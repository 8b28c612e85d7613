package io.cardlane.ledger;

import static java.util.Objects.requireNonNullElse;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread's connection and its prepared statements. It connects when needed. A failure rolls
 * back, and drops the connection unless the database is known to be well.
 */
final class Session implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);
  private static final long PROMPTLY = Duration.ofSeconds(1).toNanos();

  /** Work may be run a second time if the first run was rolled back. */
  @FunctionalInterface
  interface Work<T> {
    T run(Session session) throws SQLException;
  }

  @FunctionalInterface
  interface Mapper<T> {
    T map(ResultSet row) throws SQLException;
  }

  @FunctionalInterface
  interface Visitor {
    void visit(ResultSet row) throws SQLException;
  }

  final Dialect dialect;
  private final DataSource source;
  private final Access access;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private @Nullable Connection connection;
  private Runnable onReconnect = () -> {};
  private boolean hasConnected;

  Session(Database database, Access access) {
    this(Dialect.of(database), Dialect.of(database).dataSource(database, access), access);
  }

  Session(Dialect dialect, DataSource source, Access access) {
    this.dialect = dialect;
    this.source = source;
    this.access = access;
  }

  /** Runs the action whenever a new connection has replaced a lost one. */
  void onReconnect(Runnable action) {
    onReconnect = action;
  }

  /** Runs work that needs no transaction, except to carry its settings through a pooler. */
  <T> T read(Work<T> work) throws SQLException {
    return dialect == Dialect.POSTGRES && PostgresSource.isPooled(connection())
        ? write(work)
        : attempt(work);
  }

  /**
   * Runs work in a transaction. The commit is never tried twice: its failure leaves the outcome
   * open.
   */
  <T> T write(Work<T> work) throws SQLException {
    T result =
        attempt(
            session -> {
              connection().setAutoCommit(false);
              if (dialect == Dialect.POSTGRES) {
                PostgresSource.begin(connection(), access);
              }
              return work.run(this);
            });
    try {
      connection().setAutoCommit(true);
      return result;
    } catch (SQLException e) {
      close();
      throw e;
    }
  }

  /** Undoes what the running transaction has written. Its work must write nothing more. */
  void rollBack() throws SQLException {
    connection().rollback();
  }

  /** Makes the session usable after a failed statement. */
  void reset() {
    try {
      for (PreparedStatement statement : statements.values()) {
        statement.close();
      }
      statements.clear();
      if (connection != null && !connection.getAutoCommit()) {
        connection.rollback();
        connection.setAutoCommit(true);
      }
    } catch (SQLException e) {
      close();
    }
  }

  <T> List<T> query(String sql, Mapper<T> mapper, @Nullable Object... values) throws SQLException {
    try (ResultSet rows = bound(sql, values).executeQuery()) {
      List<T> result = new ArrayList<>();
      while (rows.next()) {
        result.add(mapper.map(rows));
      }
      return result;
    }
  }

  <T> Optional<T> first(String sql, Mapper<T> mapper, @Nullable Object... values)
      throws SQLException {
    return query(sql, mapper, values).stream().findFirst();
  }

  /** Streams the rows; PostgreSQL does so only inside a transaction. */
  void forEach(String sql, Visitor visitor) throws SQLException {
    try (Statement statement = connection().createStatement()) {
      statement.setFetchSize(1000);
      try (ResultSet rows = statement.executeQuery(sql)) {
        while (rows.next()) {
          visitor.visit(rows);
        }
      }
    }
  }

  int update(String sql, @Nullable Object... values) throws SQLException {
    return bound(sql, values).executeUpdate();
  }

  /** Adds one execution to the statement's batch. */
  void add(String sql, @Nullable Object... values) throws SQLException {
    bound(sql, values).addBatch();
  }

  /** Runs the statement's batch and gives each execution's row count. */
  int[] flush(String sql) throws SQLException {
    return prepared(sql).executeBatch();
  }

  /**
   * Inserts rows of longs and strings, none null, and says how many went in. PostgreSQL takes them
   * all in one statement, which costs it far less than a batch does.
   *
   * @param one SQLite's statement, which takes one row
   * @param all PostgreSQL's statement, which takes an array for each column
   */
  int insertAll(String one, String all, List<Object[]> rows) throws SQLException {
    if (rows.isEmpty()) {
      return 0;
    }
    if (dialect == Dialect.SQLITE) {
      for (Object[] row : rows) {
        add(one, row);
      }
      return IntStream.of(flush(one)).sum();
    }
    Object[] columns = new Object[rows.get(0).length];
    Arrays.setAll(
        columns,
        i ->
            rows.get(0)[i] instanceof Long
                ? rows.stream().mapToLong(row -> (Long) row[i]).toArray()
                : rows.stream().map(row -> (String) row[i]).toArray(String[]::new));
    return update(all, columns);
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection().createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public void close() {
    Connection old = connection;
    connection = null;
    statements.clear();
    try {
      if (old != null) {
        old.close();
      }
    } catch (SQLException e) {
      LOG.debug("Closing a ledger connection failed: {}", describe(e));
    }
  }

  /** The first line of what went wrong; later lines can quote a statement's values. */
  static String describe(Exception e) {
    Exception root =
        e instanceof SQLException sql && sql.getNextException() != null
            ? sql.getNextException()
            : e;
    return requireNonNullElse(root.getMessage(), "")
        .lines()
        .findFirst()
        .orElse(root.getClass().getSimpleName());
  }

  private <T> T attempt(Work<T> work) throws SQLException {
    boolean reused = connection != null;
    long start = System.nanoTime();
    try {
      return work.run(this);
    } catch (SQLException | RuntimeException e) {
      if (dialect.failure(e) != Failure.DATABASE) {
        reset();
        throw e;
      }
      close();
      // A connection that died while idle fails at once, and says nothing of the database now.
      if (reused && System.nanoTime() - start < PROMPTLY) {
        return attempt(work);
      }
      throw e;
    } catch (Error e) {
      // PostgreSQL's driver throws AssertionError when a connection dies in mid-batch. No Error may
      // end the thread that all writes depend on.
      close();
      throw new SQLException(
          e instanceof AssertionError ? "the connection was lost" : e.toString(), e);
    }
  }

  private PreparedStatement bound(String sql, @Nullable Object[] values) throws SQLException {
    PreparedStatement statement = prepared(sql);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  private PreparedStatement prepared(String sql) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection().prepareStatement(sql);
      statements.put(sql, statement);
    }
    return statement;
  }

  private Connection connection() throws SQLException {
    if (connection != null) {
      return connection;
    }
    Connection fresh = source.getConnection();
    connection = fresh;
    if (hasConnected) {
      onReconnect.run();
    }
    hasConnected = true;
    return fresh;
  }
}
