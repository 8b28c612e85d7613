package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.call;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditFilter;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.model.Secret;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Keys, formats, backups, failing writes and query plans, on either database. */
abstract class MaintenanceSuite extends LedgerFixture {
  @Test
  void aWrongKeyStopsTheStartAndTheRightOneStillWorks() {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "kept")));
    ledger.close();

    assertThatThrownBy(() -> serve(settings(StoreKey.generate()), NOON))
        .isInstanceOf(LedgerException.class)
        .hasMessageContainingAll("wrong store key", "store.previousKeys");

    assertThat(get(serve().payments().find(key("p"))).document()).isEqualTo("kept");
  }

  @Test
  void afterARotationUnderLoadTheOldKeyCanGo() {
    StoreKey next = StoreKey.generate();
    Ledger old = serve();
    together(600, i -> old.payments().save(row("p" + i, 1, "document " + i)));
    get(old.values().put("code", "k", new Secret("value"), null));
    get(old.audit().record(call("before")));
    old.close();
    Ledger both = serve(settings(next, storeKey), NOON);
    // Before the rotation starts, so that it never finds this row under the old key.
    get(both.payments().save(row("p7", 2, "v2")));
    AtomicLong version = new AtomicLong(2);
    Disposable load =
        Mono.defer(() -> both.payments().save(row("p7", version.incrementAndGet(), "v" + version)))
            .delayElement(Duration.ofMillis(5))
            .repeat()
            .subscribe();

    KeyRotation.Result result = KeyRotation.run(settings(next, storeKey));
    load.dispose();
    both.close();

    Ledger fresh = serve(settings(next), NOON);
    get(fresh.audit().record(call("after")));
    assertThat(result.payments()).isEqualTo(599);
    assertThat(get(fresh.payments().newest(999))).hasSize(600);
    PaymentRow busy = get(fresh.payments().find(key("p7")));
    assertThat(busy.document()).isEqualTo("v" + busy.version());
    assertThat(get(fresh.values().get("code", "k"))).isEqualTo(new Secret("value"));
    assertThat(fresh.auditLog().verify())
        .extracting(IntegrityReport::intact, IntegrityReport::records)
        .containsExactly(true, 2L);
    assertThatThrownBy(this::attach).hasMessageContaining("wrong store key");
  }

  @Test
  void aNewerLedgerAndAStrangersTablesAreRefused() {
    serve().close();
    sql("UPDATE ledger_migrations SET version = '99' WHERE version = '1'");
    assertThatThrownBy(this::serve)
        .isInstanceOf(LedgerException.class)
        .hasMessageContainingAll("format 99", "newer Cardlane");
    assertThatThrownBy(this::attach).hasMessageContaining("newer Cardlane");

    sql("DROP TABLE ledger_migrations");
    assertThatThrownBy(this::serve).hasMessageContaining("not a Cardlane ledger");
  }

  @Test
  void aCommandCreatesNoLedger() {
    assertThatThrownBy(this::attach)
        .isInstanceOf(LedgerException.class)
        .hasMessageContaining("there is no ledger");

    assertThat(Ledger.exists(settings(storeKey))).isFalse();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aBackupTakenUnderLoadIsOneMomentsLedger() {
    Ledger ledger = serve();
    together(1500, i -> ledger.payments().save(row("old" + i, 1, "{}")));
    AtomicInteger next = new AtomicInteger();
    // Each payment is on disk before its record, and that before the next payment.
    Disposable load =
        Mono.defer(
                () ->
                    ledger
                        .payments()
                        .save(row("p" + next.incrementAndGet(), 1, "{}"))
                        .then(Mono.defer(() -> ledger.audit().record(call("c" + next)))))
            .repeat()
            .subscribe();
    await().atMost(Duration.ofSeconds(60)).until(() -> next.get() > 3);
    Path file = folder.resolve("backups/monday.db");

    LedgerCopy.Counts counts = LedgerCopy.backup(database, file);
    load.dispose();

    assertThat(counts.payments() - 1500 - counts.auditRecords()).isBetween(0L, 1L);
    assertThatThrownBy(() -> LedgerCopy.backup(database, file))
        .hasMessageContaining("exists already");
    assertThat(file.getParent().toFile().list()).containsExactly("monday.db");
    Ledger restored = serve(StoreSettings.of(new Database.Sqlite(file), storeKey), NOON);
    assertThat(get(restored.payments().newest(99_999))).hasSize((int) counts.payments());
    assertThat(restored.auditLog().verify())
        .extracting(IntegrityReport::intact, IntegrityReport::records)
        .containsExactly(true, counts.auditRecords());
  }

  @Test
  void whileWritesFailNothingIsAcceptedAndThenServiceResumesWithNoRecordLost() {
    Ledger ledger = serve();
    failWrites("payments", "audit_records", "write_probe");

    ledger.audit().record(call("made before"));
    assertThatThrownBy(() -> get(ledger.payments().save(row("p", 1, "{}"))))
        .isInstanceOf(LedgerUnavailableException.class);
    assertThatThrownBy(() -> get(ledger.audit().record(call("held back"))))
        .isInstanceOf(LedgerUnavailableException.class);
    ledger.audit().record(call("made meanwhile"));
    assertThat(ledger.ready()).isFalse();

    allowWrites("payments", "audit_records", "write_probe");
    await().atMost(Duration.ofSeconds(60)).until(ledger::ready);
    assertThat(get(ledger.payments().save(row("p", 1, "{}")))).isTrue();
    List<AuditEvent> events = new ArrayList<>();
    ledger.auditLog().list(AuditFilter.ALL, record -> events.add(record.event()));
    assertThat(events).containsExactly(call("made before"), call("made meanwhile"));
    assertThat(ledger.auditLog().verify().intact()).isTrue();
    assertThat(alerts).singleElement().asString().startsWith("ledger-unavailable");
  }

  @Test
  void anIdleNodeNoticesThatThereIsNoRoom() {
    Ledger ledger = serve();

    failWrites("write_probe");

    eventually(() -> !ledger.ready());
  }

  @Test
  void aRunningNodeLearnsThatItsLedgerWasRestored() {
    Ledger ledger = serve();
    assertThat(ledger.payments().restoredAt()).isNull();

    try (CommandLog log = new CommandLog(settings(storeKey))) {
      Instant marked = log.markRestored(call("mark"));

      eventually(() -> marked.equals(ledger.payments().restoredAt()));
    }
    assertThat(ledger.auditLog().verify().records()).isOne();
  }

  @Test
  void everyQueryOfAServingNodeIsAnsweredFromItsIndex() throws SQLException {
    LedgerFiller.fill(settings(storeKey), 1000);

    Map<String, String> plans = QueryPlans.of(database);

    assertThat(plans.get("find")).contains("payments_key");
    assertThat(plans.get("save")).contains("payments_key");
    assertThat(plans.get("by reference")).contains("payments_reference");
    assertThat(plans.get("by acquirer id")).contains("payments_acquirer");
    assertThat(plans.get("due")).contains("payments_due");
    assertThat(plans.get("attention")).contains("payments_attention");
    assertThat(plans.remove("newest")).doesNotContainPattern("Sort|TEMP B-TREE");
    assertThat(plans.get("owner"))
        .containsPattern("claims_pkey|SEARCH claims USING INTEGER PRIMARY KEY");
    assertThat(plans.get("purge")).contains("payments_finished");
    // An incremental sort orders only the payments of one millisecond.
    assertThat(plans.remove("period"))
        .contains("payments_finished")
        .doesNotContainPattern("(?<!Incremental )Sort;|TEMP B-TREE");
    assertThat(plans.get("refusals")).contains("audit_refused");
    assertThat(plans.remove("search"))
        .contains("payments_key", "payments_reference", "payments_order", "payments_transaction")
        .doesNotContainPattern("Seq Scan|SCAN payments");
    assertThat(plans.values())
        .allSatisfy(
            plan ->
                assertThat(plan)
                    .doesNotContainPattern(
                        "Seq Scan|Sort|TEMP B-TREE|SCAN (payments|audit_records)(;|$)"));
  }

  private void failWrites(String... tables) {
    for (String table : tables) {
      if (database instanceof Database.Sqlite) {
        sql(
            "CREATE TRIGGER full_"
                + table
                + " BEFORE INSERT ON "
                + table
                + " BEGIN SELECT abs(-9223372036854775808); END");
      } else {
        sql(
            "CREATE OR REPLACE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END'",
            "CREATE TRIGGER full_"
                + table
                + " BEFORE INSERT ON "
                + table
                + " EXECUTE FUNCTION no_room()");
      }
    }
  }

  private void allowWrites(String... tables) {
    for (String table : tables) {
      sql(
          "DROP TRIGGER full_"
              + table
              + (database instanceof Database.Sqlite ? "" : " ON " + table));
    }
  }
}
