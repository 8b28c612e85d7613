package io.cardlane.ledger;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** One real PostgreSQL for the whole test run; it stops when the JVM does. */
public final class TestPostgres {
  private static final AtomicInteger SCHEMAS = new AtomicInteger();
  private static EmbeddedPostgres server;

  private TestPostgres() {}

  /** An empty schema of its own. */
  public static synchronized Database.Postgres fresh() {
    try {
      if (server == null) {
        server =
            EmbeddedPostgres.builder()
                .setPGStartupWait(Duration.ofMinutes(2))
                .setServerConfig("unix_socket_directories", "")
                .start();
      }
      String schema = "ledger" + SCHEMAS.incrementAndGet();
      try (Connection connection = server.getPostgresDatabase().getConnection()) {
        connection.createStatement().execute("CREATE SCHEMA " + schema);
      }
      return new Database.Postgres(
          "jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres?currentSchema=" + schema,
          "postgres",
          null);
    } catch (IOException | SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  static int port() {
    return server.getPort();
  }
}
