package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.FreePort;
import io.cardlane.model.Secret;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The ledger behind a real PgBouncer in transaction mode. */
@Tag("pgbouncer")
class PgBouncerTest {
  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static EmbeddedPostgres server;
  private static Process pooler;
  private static int port;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    server = TestPostgres.builder().start();
    port = FreePort.next();
    Path users = Files.writeString(folder.resolve("users"), "\"postgres\" \"pooled\"\n");
    // Taking turns gives a client another server process for almost every transaction.
    Path settings =
        Files.writeString(
            folder.resolve("pgbouncer.ini"),
            """
            [databases]
            * = host=127.0.0.1 port=%d
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = %d
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = %s
            pool_mode = transaction
            server_round_robin = 1
            %s
            """
                .formatted(
                    server.getPort(),
                    port,
                    users,
                    System.getProperty("user.name").equals("root") ? "user = nobody" : ""));
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    pooler =
        new ProcessBuilder(
                Files.exists(Path.of("/usr/sbin/pgbouncer")) ? "/usr/sbin/pgbouncer" : "pgbouncer",
                settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    await()
        .atMost(Duration.ofMinutes(1))
        .ignoreExceptions()
        .untilAsserted(() -> new Socket(InetAddress.getLoopbackAddress(), port).close());
  }

  @AfterAll
  static void stop() throws Exception {
    pooler.destroyForcibly().waitFor();
    server.close();
  }

  private static Database pooled() {
    String name = "ledger" + DATABASES.incrementAndGet();
    try (Connection connection = server.getPostgresDatabase().getConnection()) {
      connection.createStatement().execute("CREATE DATABASE " + name);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    return new Database.Postgres(
        "jdbc:postgresql://127.0.0.1:" + port + "/" + name, "postgres", new Secret("pooled"));
  }

  @Nested
  class Storage extends StorageSuite {
    @Override
    Database freshDatabase() {
      return pooled();
    }
  }

  @Nested
  class Claims extends ClaimSuite {
    @Override
    Database freshDatabase() {
      return pooled();
    }
  }

  @Nested
  class Maintenance extends MaintenanceSuite {
    @Override
    Database freshDatabase() {
      return pooled();
    }
  }

  @Nested
  class Upgrade extends UpgradeSuite {
    @Override
    Database freshDatabase() {
      return pooled();
    }
  }

  @Nested
  class Faults extends PostgresFaultSuite {
    @Override
    Database freshDatabase() {
      return pooled();
    }

    @Test
    void nothingIsLeftOnTheServerProcessesThatOtherClientsGet() {
      PaymentStore store = serve().payments();
      together(300, i -> store.save(row("p" + i, 1, "{}")).then(store.find(key("p" + i))));

      for (int i = 0; i < 10; i++) {
        assertThat(number("SELECT count(*) FROM pg_prepared_statements")).isZero();
        assertThat(
                number(
                    "SELECT count(*) FROM pg_settings WHERE source = 'session' AND name ~ 'timeout|enable_|isolation|jit'"))
            .isZero();
      }
    }
  }
}
