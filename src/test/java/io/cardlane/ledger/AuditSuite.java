package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditFilter;
import io.cardlane.audit.AuditRecord;
import io.cardlane.audit.AuditUsage;
import io.cardlane.audit.Head;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.audit.IntegrityReport.Kind;
import io.cardlane.model.Lane;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The audit chains, on either database. */
abstract class AuditSuite extends LedgerFixture {
  @Test
  void everyKindOfEventReadsBackAndTheChainGoesOnAfterARestart() {
    List<AuditEvent> events =
        List.of(
            call("c1"),
            call("c2", Lane.PROXY, false, "no entry"),
            new AuditEvent.PolicyChanged("d2", "loaded"),
            new AuditEvent.AuthenticationFailed("api", "192.0.2.1"),
            new AuditEvent.FailuresSkipped(7),
            new AuditEvent.WebhookReceived("pix", "shop", "192.0.2.2", "verified"),
            new AuditEvent.OperatorAction(
                "joão", "resolve", "shop", null, "a\0b\n\"c\" 🎉 \ud800"));
    Ledger first = serve();
    events.subList(0, 3).forEach(first.audit()::record);
    first.close();
    Ledger second = serve();
    events.subList(3, 6).forEach(second.audit()::record);
    get(second.audit().record(events.get(6)));

    assertThat(list(second, AuditFilter.ALL)).extracting(AuditRecord::event).isEqualTo(events);
    assertThat(second.auditLog().verify().intact()).isTrue();
    assertThat(get(second.recentRefusals(9)))
        .containsExactly(new AuditRecord("a", 2, NOON, events.get(1)));
  }

  @Test
  void recordsThatComeWithASaveAreOnDiskWithItAndOnlyIfItWins() {
    Ledger ledger = serve();

    assertThat(
            get(ledger.payments().save(Rows.row("p", 1, "first"), List.of(), List.of(call("won")))))
        .isEqualTo(new SaveResult.Saved());
    assertThat(number("SELECT count(*) FROM audit_records")).isOne();
    assertThat(
            get(
                ledger
                    .payments()
                    .save(Rows.row("p", 1, "again"), List.of(), List.of(call("lost")))))
        .isEqualTo(new SaveResult.Stale());

    assertThat(list(ledger, AuditFilter.ALL))
        .extracting(AuditRecord::event)
        .containsExactly(call("won"));
    assertThat(ledger.auditLog().verify().intact()).isTrue();
  }

  @Test
  void aRecordThatNobodyWaitsForIsWrittenAllTheSame() {
    serve().audit().record(call("c"));

    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> number("SELECT count(*) FROM audit_records") == 1);
  }

  @Test
  void processesThatShareANameKeepOneWholeChain() {
    serve();
    List<Ledger> ledgers = List.of(attach(), attach());

    together(400, i -> ledgers.get(i % 2).audit().record(call("c" + i)));

    IntegrityReport result = ledgers.get(0).auditLog().verify();
    assertThat(result.faults()).isEmpty();
    assertThat(result.heads()).singleElement().extracting(Head::sequence).isEqualTo(400L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "4 | CHANGED   | UPDATE audit_records SET body = replace(body, 'acquirer', 'other') WHERE seq = 4",
        "4 | CHANGED   | UPDATE audit_records SET body = 'junk' WHERE seq = 4",
        "4 | CHANGED   | UPDATE audit_records SET recorded_at = 1 WHERE seq = 4",
        "4 | CHANGED   | UPDATE audit_records SET refused = 1 WHERE seq = 4",
        "4 | REMOVED   | DELETE FROM audit_records WHERE seq = 4",
        "1 | REMOVED   | DELETE FROM audit_records WHERE seq < 3",
        "8 | REMOVED   | DELETE FROM audit_records WHERE seq > 7",
        "4 | REORDERED | UPDATE audit_records SET seq = -seq WHERE seq IN (4, 6); UPDATE audit_records SET seq = 10 + seq WHERE seq < 0",
        "8 | REMOVED   | DELETE FROM audit_records WHERE seq > 7; UPDATE audit_chains SET head_seq = 7, head_hash = (SELECT hash FROM audit_records WHERE seq = 7)",
        "3 | REMOVED   | UPDATE audit_chains SET anchor_seq = 2, anchor_hash = (SELECT hash FROM audit_records WHERE seq = 2); DELETE FROM audit_records WHERE seq < 3"
      })
  void theFirstAlteredRecordIsNamedEvenAfterMoreWritingAndAPurge(
      long sequence, Kind kind, String tampering) {
    Ledger ledger = withRecords(serve(), 9);
    sql(tampering.split(";"));
    assertFirstFault(ledger.auditLog().verify(), sequence, kind);

    get(withRecords(ledger, 3).purge());

    assertFirstFault(ledger.auditLog().verify(), sequence, kind);
  }

  @Test
  void aLoggedHeadShowsALedgerThatWasRolledBack() {
    Ledger ledger = withRecords(serve(), 5);
    sql("CREATE TABLE earlier AS SELECT * FROM audit_chains");
    List<Head> logged = withRecords(ledger, 4).auditLog().verify().heads();
    assertThat(ledger.auditLog().verify(logged).intact()).isTrue();

    sql(
        "DELETE FROM audit_records WHERE seq > 5",
        "DELETE FROM audit_chains",
        "INSERT INTO audit_chains SELECT * FROM earlier");
    assertThat(ledger.auditLog().verify().intact()).isTrue();
    assertFirstFault(ledger.auditLog().verify(logged), 6, Kind.REMOVED);
    assertFirstFault(withRecords(ledger, 6).auditLog().verify(logged), 9, Kind.CHANGED);

    sql("DELETE FROM audit_chains");
    assertFirstFault(ledger.auditLog().verify(), 1, Kind.REMOVED);
    sql("DELETE FROM audit_records");
    assertFirstFault(ledger.auditLog().verify(logged), 1, Kind.REMOVED);
  }

  @Test
  void aPurgedChainStillVerifies() {
    withRecords(serve(settings(storeKey), NOON.minus(Duration.ofDays(401))), Purge.BATCH + 10)
        .close();
    Ledger ledger = withRecords(serve(), 3);

    get(ledger.purge());

    assertThat(list(ledger, AuditFilter.ALL))
        .extracting(AuditRecord::sequence)
        .containsExactly(261L, 262L, 263L);
    assertThat(number("SELECT count(*) FROM audit_records")).isEqualTo(3);
    assertThat(ledger.auditLog().verify().intact()).isTrue();
    sql("DELETE FROM audit_records WHERE seq = 261");
    assertFirstFault(ledger.auditLog().verify(), 261, Kind.REMOVED);
  }

  @Test
  void aPeriodIsFoundInALongChainAndUsageCoversAllNodes() {
    Instant before = NOON.minus(Duration.ofDays(2));
    withRecords(serve(settings(storeKey), before), 2500).close();
    Ledger ledger = withRecords(serve(), 2);
    get(attach().audit().record(call("x", Lane.CALLBACK, false, "no entry")));

    assertThat(list(ledger, new AuditFilter(NOON, null, null, Map.of()))).hasSize(3);
    assertThat(list(ledger, new AuditFilter(before, NOON, null, Map.of()))).hasSize(2500);
    assertThat(list(ledger, new AuditFilter(null, null, "commands", Map.of()))).hasSize(1);
    assertThat(ledger.auditLog().usage())
        .isEqualTo(
            new AuditUsage(
                before,
                Map.of("charges", new AuditUsage.Use(2502, NOON)),
                List.of(
                    new AuditUsage.Refusal(
                        Lane.CALLBACK, "POST", "acquirer.example", "/charges", null, 1, NOON)),
                0,
                "digest"));
  }

  private static Ledger withRecords(Ledger ledger, int count) {
    together(count, i -> ledger.audit().record(call(UUID.randomUUID().toString())));
    return ledger;
  }

  private static List<AuditRecord> list(Ledger ledger, AuditFilter filter) {
    List<AuditRecord> records = new ArrayList<>();
    ledger.auditLog().list(filter, records::add);
    return records;
  }

  private static void assertFirstFault(IntegrityReport result, long sequence, Kind kind) {
    assertThat(result.faults())
        .first()
        .extracting(IntegrityReport.Fault::sequence, IntegrityReport.Fault::kind)
        .containsExactly(sequence, kind);
  }
}
