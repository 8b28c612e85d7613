package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreKey;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.ledger.TestPostgres;
import io.cardlane.model.Lane;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The audit and store commands, beside a serving ledger. */
class LedgerCommandsTest {
  @TempDir Path folder;
  private final StoreKey key = StoreKey.generate();
  private Ledger ledger;

  @BeforeEach
  void serve() throws IOException {
    configure("path: ledger.db");
    ledger =
        Ledger.serve(
            StoreSettings.of(new Database.Sqlite(folder.resolve("ledger.db")), key),
            Clock.fixed(Instant.parse("2020-03-01T12:00:00Z"), ZoneOffset.UTC),
            (alert, message) -> {});
    ledger
        .audit()
        .record(
            new AuditEvent.Call(
                "c1",
                "shop",
                "P1",
                Lane.DIRECT,
                "POST",
                "acquirer.example",
                "/refunds?secret=1",
                null,
                true,
                "refunds",
                "d",
                null));
    ledger
        .audit()
        .record(
            new AuditEvent.Call(
                "c2",
                "shop",
                "P2",
                Lane.PROXY,
                "POST",
                "other.example",
                "/\u001b[2J",
                null,
                false,
                null,
                "d",
                "no entry"));
    ledger.audit().record(new AuditEvent.Completed("c1", "192.0.2.1", "HTTP 200")).block();
  }

  @AfterEach
  void stop() {
    ledger.close();
  }

  @Test
  void listPrintsOneLinePerDecisionWithNoQueryAndNoControlCharacter() {
    assertThat(run("audit", "list").out().replace('"', '\'').lines())
        .containsExactly(
            "{'time':'2020-03-01T12:00:00Z','node':'node','seq':1,'type':'call','call':'c1','merchant':'shop','payment':'P1','lane':'direct','method':'POST','host':'acquirer.example','path':'/refunds','address':'192.0.2.1','decision':'allowed','entry':'refunds','policy':'d','result':'HTTP 200'}",
            "{'time':'2020-03-01T12:00:00Z','node':'node','seq':2,'type':'call','call':'c2','merchant':'shop','payment':'P2','lane':'proxy','method':'POST','host':'other.example','path':'/\\u001B[2J','decision':'denied','policy':'d','result':'no entry'}");
  }

  @Test
  void filtersAreReadAsPeopleTypeThem() {
    Map.ofEntries(
            Map.entry("--denied", 1),
            Map.entry("--lane=Direct", 1),
            Map.entry("--payment=p1", 1),
            Map.entry("--host=OTHER.example", 1),
            Map.entry("--entry=refunds", 1),
            Map.entry("--merchant=other", 0),
            Map.entry("--type=policy", 0),
            Map.entry("--until=2020-03-01", 2),
            Map.entry("--until=2020/02/29", 0),
            Map.entry("--since=2020-03-01 12:00", 2),
            Map.entry("--since=2020-03-01t12:00:01z", 0),
            Map.entry("--since=2020-03-01 09:01 -03:00", 0),
            Map.entry("--since=7d", 0))
        .forEach(
            (option, lines) -> {
              Run result = run("audit", "list", option);
              assertThat(result.exit()).as(option + result.err()).isZero();
              assertThat(result.out().lines()).as(option).hasSize(lines);
            });

    Run ambiguous = run("audit", "list", "--since", "01/03/2020");
    assertThat(ambiguous.exit()).isEqualTo(2);
    assertThat(ambiguous.err()).contains("year first");
  }

  @Test
  void verifyExitsOneAndNamesTheRecord() throws Exception {
    Run intact = run("audit", "verify", "--json");
    String head = new ObjectMapper().readTree(intact.out()).at("/heads/0").asText();
    assertThat(intact.exit()).isZero();
    assertThat(run("audit", "verify", "--head", head).exit()).isZero();
    assertThat(run("audit", "verify", "--head", head.replace(":3:", ":9:")).out())
        .contains("record 4 of node was removed");
    assertThat(run("audit", "verify", "--head", "3").exit()).isEqualTo(2);

    try (Connection sql =
        DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("ledger.db"))) {
      sql.createStatement()
          .execute("UPDATE audit_records SET body = replace(body, 'denied', 'allowed')");
    }

    Run altered = run("audit", "verify");
    assertThat(altered.exit()).isEqualTo(1);
    assertThat(altered.out()).contains("record 2 of node was changed");
  }

  @Test
  void aBackupIsRestoredIntoPostgresAndBothAreAudited() throws IOException {
    String backup = folder.resolve("backup.db").toString();
    assertThat(run("store", "backup", backup).out()).contains("0 payments, 3 audit records");
    assertThat(run("audit", "list", "--type=operator").out()).contains("store backup");
    assertThat(run("store", "copy", "--from", folder.resolve("ledger.db").toString()).err())
        .contains("is the ledger that the settings name");

    configure("url: '" + TestPostgres.fresh().url() + "', user: postgres");
    assertThat(run("store", "copy", "--from", "missing.db").err())
        .contains("there is no ledger at missing.db");
    assertThat(run("store", "copy", "--from", backup).out())
        .contains("Copied 0 payments, 3 audit records");

    assertThat(run("audit", "verify").out()).contains("intact: 4 records");
    assertThat(run("store", "rotate-key").out()).contains("already");
  }

  @Test
  void markingARestoreIsAuditedAndReachesTheServingNode() throws IOException {
    Run marked = run("store", "mark-restored", "--json");

    Instant at =
        Instant.parse(new ObjectMapper().readTree(marked.out()).get("restoredAt").asText());
    await().atMost(Duration.ofMinutes(1)).until(() -> at.equals(ledger.payments().restoredAt()));
    assertThat(run("audit", "list").out()).contains("store mark-restored");
  }

  private void configure(String database) throws IOException {
    Files.writeString(
        folder.resolve("cardlane.yaml"),
        """
        name: AcmePay
        publicUrl: https://pay.acme.example
        store: {%s, key: '%s'}
        gateway: {appKey: gateway-key, appToken: gateway-token-0123456789}
        acquirers:
          rede: {adapter: rede, environment: test}
        merchants:
          shop:
            appKey: shop
            appToken: shop-token-0123456789abcdef
            routes:
              - {methods: [cards], acquirer: rede, credentials: {clientId: '1', clientSecret: s}}
        """
            .formatted(database, key.base64().reveal()));
  }

  private Run run(String... args) {
    return Run.of(
        Stream.concat(Stream.of(args), Stream.of("--config", folder.resolve("cardlane.yaml")))
            .toArray());
  }
}
