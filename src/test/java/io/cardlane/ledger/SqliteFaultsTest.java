package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.CapturedLog;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.Test;

/** What can happen to a ledger's file. */
class SqliteFaultsTest extends LedgerFixture {
  private Path file;

  @Override
  Database freshDatabase() {
    file = folder.resolve("ledger.db");
    return new Database.Sqlite(file);
  }

  @Test
  void aBadPageCostsOnlyThePaymentsOnIt() throws IOException {
    Ledger before = serve();
    together(
        40,
        i ->
            before
                .payments()
                .save(
                    new PaymentRow(
                        key("p" + i),
                        1,
                        "ref" + i,
                        null,
                        null,
                        null,
                        NOON.minusSeconds(99 - i),
                        null,
                        null,
                        "x".repeat(3000))));
    before.close();
    sql("PRAGMA wal_checkpoint(TRUNCATE)");
    // Each row has a page to itself, and nothing else holds these three values side by side.
    int page = Files.readString(file, ISO_8859_1).indexOf("shopp7ref7") / 4096;
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(page * 4096L);
      bytes.write(new byte[4096]);
    }
    Ledger ledger = serve();
    PaymentStore store = ledger.payments();

    assertThat(get(store.due(NOON, 99))).hasSize(39);
    assertThatThrownBy(() -> get(store.find(key("p7"))))
        .isInstanceOf(UnreadablePaymentException.class);
    assertThatThrownBy(() -> get(store.save(row("p7", 2, "{}"))))
        .isInstanceOf(LedgerUnavailableException.class);
    assertThat(get(store.save(row("p30", 2, "x".repeat(3000))))).isTrue();
    assertThat(get(store.save(row("new", 1, "{}")))).isTrue();
    ledger.retryUnreadable();
    assertThat(get(store.unreadable(9)))
        .extracting(UnreadablePayment::key)
        .containsExactly(key("p7"));
    assertThat(ledger.ready()).isTrue();
    assertThat(alerts)
        .extracting(alert -> alert.split(" ")[0])
        .containsOnly("ledger-damaged", "payment-unreadable");
  }

  @Test
  void noSaveIsConfirmedWhileTheFileIsAwayAndServiceResumesWhenItIsBack() throws IOException {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));
    Path away = Files.move(file, folder.resolve("away.db"));

    assertThatThrownBy(() -> get(ledger.payments().save(row("q", 1, "{}"))))
        .isInstanceOf(LedgerUnavailableException.class);
    assertThat(ledger.ready()).isFalse();
    assertThat(file).doesNotExist();
    assertThat(alerts)
        .singleElement()
        .asString()
        .contains("ledger-unavailable", "deleted, moved or replaced");

    Files.move(away, file);
    eventually(ledger::ready);
    assertThat(get(ledger.payments().save(row("p", 2, "{}")))).isTrue();
  }

  @Test
  void anIdleNodeNoticesThatItsFileWasReplaced() throws IOException {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));

    Files.move(
        Files.copy(file, folder.resolve("copy.db")), file, StandardCopyOption.REPLACE_EXISTING);

    eventually(() -> !ledger.ready());
    assertThatThrownBy(() -> get(ledger.payments().find(key("p"))))
        .isInstanceOf(LedgerUnavailableException.class);
  }

  @Test
  void whatWasConfirmedOutlivesADeletedLog() throws IOException {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "kept")));

    Files.delete(Path.of(file + "-wal"));

    assertThatThrownBy(() -> get(ledger.payments().save(row("q", 1, "{}"))))
        .isInstanceOf(LedgerUnavailableException.class);
    assertThat(alerts).singleElement().asString().contains("-wal was deleted");
    Path afterACrash = Files.copy(file, folder.resolve("copy.db"));
    assertThat(
            get(serve(StoreSettings.of(new Database.Sqlite(afterACrash), storeKey), NOON)
                    .payments()
                    .find(key("p")))
                .document())
        .isEqualTo("kept");
  }

  @Test
  void aStartOnAnEmptyLedgerIsLoggedAndIsAnAlertWhereOneWasServedBefore() throws IOException {
    try (CapturedLog log = new CapturedLog()) {
      serve().close();
      serve().close();
      assertThat(log.text().lines())
          .filteredOn(line -> line.contains("WARN Ledger: Created an empty ledger"))
          .hasSize(1);
    }
    assertThat(alerts).isEmpty();
    Files.delete(file);

    Ledger ledger = serve();

    MeterRegistry meters = new SimpleMeterRegistry();
    ledger.bindTo(meters);
    assertThat(meters.get("cardlane.ledger.created").gauge().value())
        .isEqualTo(NOON.getEpochSecond());
    assertThat(alerts).singleElement().asString().startsWith("ledger-replaced");
    assertThat(get(ledger.payments().save(row("p", 1, "{}")))).isTrue();
  }
}
