package io.cardlane.ledger;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Real PostgreSQL servers for tests and measurements. */
public final class TestPostgres {
  private static final AtomicInteger SCHEMAS = new AtomicInteger();
  private static EmbeddedPostgres shared;

  private TestPostgres() {}

  /** An empty schema on the one server of this test run, which stops when the JVM does. */
  public static synchronized Database.Postgres fresh() {
    try {
      if (shared == null) {
        shared = builder().start();
      }
      return schema(shared, "ledger" + SCHEMAS.incrementAndGet());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The embedded server does not flush to disk unless told to. */
  public static EmbeddedPostgres.Builder durable() {
    return builder().setServerConfig("fsync", "on").setServerConfig("synchronous_commit", "on");
  }

  public static Database.Postgres schema(EmbeddedPostgres server, String name) {
    try (Connection connection = server.getPostgresDatabase().getConnection()) {
      connection.createStatement().execute("CREATE SCHEMA " + name);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    return new Database.Postgres(
        "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres?currentSchema=" + name,
        "postgres",
        null);
  }

  static EmbeddedPostgres.Builder builder() {
    return EmbeddedPostgres.builder().setPGStartupWait(Duration.ofMinutes(2));
  }
}
