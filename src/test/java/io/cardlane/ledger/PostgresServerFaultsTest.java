package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.CapturedLog;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Faults of a whole server, which these tests have to themselves. */
class PostgresServerFaultsTest extends PostgresFaultSuite {
  private static final AtomicInteger SCHEMAS = new AtomicInteger();
  private static final String OURS =
      " FROM pg_stat_activity WHERE application_name = 'cardlane' AND pid <> pg_backend_pid()";
  private static EmbeddedPostgres server;

  @BeforeAll
  static void start() throws IOException, SQLException {
    server = TestPostgres.builder().setServerConfig("wal_level", "logical").start();
    try (Connection connection = server.getPostgresDatabase().getConnection()) {
      connection.createStatement().execute("CREATE PUBLICATION everything FOR ALL TABLES");
    }
  }

  @AfterAll
  static void stop() throws IOException {
    server.close();
  }

  @Override
  Database freshDatabase() {
    return TestPostgres.schema(server, "ledger" + SCHEMAS.incrementAndGet());
  }

  @Test
  void aPublishedLedgerOfTheFirstReleaseComesBackFromAnOutageAndLogsEachCause() throws Exception {
    FirstFormat.create(database, storeKey, 1);
    sql("INSERT INTO write_probe VALUES ('left by a probe that could not delete it')");
    try (TcpRelay relay = new TcpRelay((Database.Postgres) database);
        CapturedLog log = new CapturedLog()) {
      Ledger ledger = serve(StoreSettings.of(relay.database(), storeKey), NOON);
      ledger.claimReleased(row -> List.of(new Claim("account", "id")));

      relay.become(TcpRelay.State.CUT);
      eventually(() -> !ledger.ready());
      sql("ALTER TABLE write_probe RENAME TO elsewhere");
      relay.become(TcpRelay.State.WHOLE);
      eventually(
          () ->
              log.text()
                  .lines()
                  .anyMatch(line -> line.matches(".*still unavailable.*write_probe.*")));
      sql("ALTER TABLE elsewhere RENAME TO write_probe");

      eventually(ledger::ready);
      assertThat(get(ledger.payments().save(row("p0", 2, "{}")))).isTrue();
      ledger.close();
    }
    assertThat(
            number(
                "SELECT count(*) FROM pg_class WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND oid NOT IN (SELECT indrelid FROM pg_index WHERE indisprimary)"))
        .as("tables without a key")
        .isZero();
  }

  @Test
  void afterEveryConnectionIsKilledNoReadFails() {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));
    for (int round = 0; round < 3; round++) {
      assertThat(together(200, i -> ledger.payments().find(key("p")))).hasSize(200);
      sql("SELECT pg_terminate_backend(pid, 5000)" + OURS + " AND query LIKE 'SELECT merchant%'");
    }
    assertThat(alerts).isEmpty();
  }

  @Test
  void afterAFailoverReadsLeaveTheOldServerEvenIfItStillAnswers() throws IOException {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));
    together(200, i -> ledger.payments().find(key("p")));
    String readers = OURS + " AND query LIKE 'SELECT merchant%'";
    assertThat(number("SELECT count(*)" + readers)).isPositive();

    sql("SELECT pg_terminate_backend(pid, 5000)" + OURS + " AND query IN ('COMMIT', '')");

    eventually(() -> number("SELECT count(*)" + readers) == 0);
  }

  @Test
  void aLostSynchronousStandbyCostsOneServerProcessHoweverLongItLasts() {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));
    try (CapturedLog log = new CapturedLog()) {
      sql("ALTER SYSTEM SET synchronous_standby_names = 'gone'", "SELECT pg_reload_conf()");

      // The node is idle, and finds out by itself.
      eventually(() -> log.text().lines().anyMatch(line -> line.contains("synchronous standby")));

      assertThat(ledger.ready()).isFalse();
      assertThat(number("SELECT count(*)" + OURS + " AND wait_event = 'SyncRep'")).isOne();
    } finally {
      sql("ALTER SYSTEM RESET synchronous_standby_names", "SELECT pg_reload_conf()");
    }
    eventually(ledger::ready);
    assertThat(get(ledger.payments().save(row("p", 2, "{}")))).isTrue();
  }
}
