package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.call;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** From the first release's format to today's, on either database. */
abstract class UpgradeSuite extends LedgerFixture {
  @Test
  void earlierPaymentsOwnTheirIdsEvenIfTheFirstRunIsCutShort() throws Exception {
    FirstFormat.create(database, storeKey, 2500);
    sql(
        "CREATE TABLE whole AS SELECT document FROM payments WHERE payment_id = 'p7'",
        "UPDATE payments SET document = substr(document, 1, 9) WHERE payment_id = 'p7'");
    List<String> asked = new ArrayList<>();
    Function<PaymentRow, List<Claim>> claimsOf =
        row -> {
          asked.add(row.document());
          return switch (row.document()) {
            case "5" -> throw new IllegalStateException();
            case "3", "2400" -> List.of(claim("2"));
            default -> List.of(claim(row.document()));
          };
        };
    Ledger stopped = serve();
    assertThatThrownBy(
            () ->
                stopped.claimReleased(
                    row -> {
                      if (row.document().equals("2100")) {
                        stopped.close();
                      }
                      return claimsOf.apply(row);
                    }))
        .isInstanceOf(LedgerException.class);
    asked.clear();

    Ledger ledger = serve();
    ledger.claimReleased(claimsOf);
    ledger.claimReleased(claimsOf);

    PaymentStore store = ledger.payments();
    assertThat(asked).hasSize(500);
    assertThat(number("SELECT count(*) FROM claims")).isEqualTo(2496);
    assertThat(get(store.save(row("new", 1, "{}"), List.of(claim("2")), List.of())))
        .isEqualTo(new SaveResult.Claimed(claim("2"), key("p2")));
    assertThat(get(store.findByReference("ref-p2499")).document()).isEqualTo("2499");
    assertThat(get(store.owner(claim("7")))).isNull();
    sql("UPDATE payments SET document = (SELECT document FROM whole) WHERE payment_id = 'p7'");
    ledger.retryUnreadable();
    assertThat(get(store.owner(claim("7")))).isEqualTo(key("p7"));
  }

  @Test
  void onlyABackupWorksBeforeTheMigrationAndItRestoresIntoTodaysFormat() throws Exception {
    FirstFormat.create(database, storeKey, 3);
    Path backup = folder.resolve("backup.db");
    assertThatThrownBy(this::attach).hasMessageContainingAll("older format 1", "start serve once");
    assertThatThrownBy(() -> serve(settings(StoreKey.generate()), NOON))
        .hasMessageContaining("wrong store key");

    try (CommandLog log = new CommandLog(settings(storeKey))) {
      LedgerCopy.backup(database, backup);
      log.record(call("backup"));
    }
    assertThatThrownBy(() -> LedgerCopy.copy(backup, settings(storeKey)))
        .hasMessageContaining("used already");

    assertThat(number("SELECT count(*) FROM audit_records")).isOne();
    assertThat(List.of(Schema.format(database), Schema.format(new Database.Sqlite(backup))))
        .containsOnly(1);
    database = anotherDatabase();
    LedgerCopy.copy(backup, settings(storeKey));
    Ledger restored = serve();
    restored.claimReleased(row -> List.of(claim(row.document())));
    assertThat(get(restored.payments().owner(claim("2")))).isEqualTo(key("p2"));
    assertThat(restored.payments().restoredAt()).isNotNull();
  }

  @Test
  void theMigrationWaitsForTheLastEarlierNodeAndThenKeepsItOut() throws Exception {
    FirstFormat.create(database, storeKey, 1);

    try (AutoCloseable node = earlierNode()) {
      assertThatThrownBy(this::serve)
          .isInstanceOf(LedgerException.class)
          .hasMessageContainingAll(
              "another Cardlane is serving", "earlier version", "nothing was changed");
      assertThat(Schema.format(database)).isOne();
    }

    assertThat(get(serve().payments().find(key("p0"))).document()).isEqualTo("0");
    assertThatThrownBy(() -> sql(FirstFormat.HEARTBEAT)).hasMessageContaining("writing");
  }

  /** Shows what a serving node of the first release shows: its lock, or its heartbeat. */
  private AutoCloseable earlierNode() throws IOException {
    if (database instanceof Database.Sqlite file) {
      return LedgerFiles.lock(file.path(), () -> "")::run;
    }
    var timer = Executors.newSingleThreadScheduledExecutor();
    timer.scheduleWithFixedDelay(() -> sql(FirstFormat.HEARTBEAT), 0, 200, TimeUnit.MILLISECONDS);
    return () -> {
      timer.shutdown();
      timer.awaitTermination(1, TimeUnit.MINUTES);
    };
  }

  private static Claim claim(String id) {
    return new Claim("account", id);
  }
}
