package io.cardlane.ledger;

import static java.util.Objects.requireNonNullElse;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One thread's connection and its prepared statements. It connects when needed, and any failure
 * drops the connection, which also rolls back.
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
  private final Dialect.Access access;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private @Nullable Connection connection;

  Session(Database database, Dialect.Access access) {
    this.dialect = Dialect.of(database);
    this.source = dialect.dataSource(database, access);
    this.access = access;
  }

  /** Runs work that needs no transaction. */
  <T> T read(Work<T> work) throws SQLException {
    boolean reused = connection != null;
    long start = System.nanoTime();
    try {
      return work.run(this);
    } catch (SQLException e) {
      close();
      // A connection that died while idle fails at once, and says nothing of the database now.
      if (reused && System.nanoTime() - start < PROMPTLY && !dialect.blamesTheStatement(e)) {
        return read(work);
      }
      throw e;
    } catch (RuntimeException e) {
      close();
      throw e;
    } catch (Error e) {
      // PostgreSQL's driver throws AssertionError when a connection dies in mid-batch. No Error may
      // end the thread that all writes depend on.
      close();
      throw new SQLException(
          e instanceof AssertionError ? "the connection was lost" : e.toString(), e);
    }
  }

  /**
   * Runs work in a transaction. The commit is never tried twice: its failure leaves the outcome
   * open.
   */
  <T> T write(Work<T> work) throws SQLException {
    T result =
        read(
            session -> {
              connection().setAutoCommit(false);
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
    for (String sql : dialect.setUp(access)) {
      execute(sql);
    }
    return fresh;
  }
}
