package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.audit.IntegrityReport;
import io.cardlane.model.Secret;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class SqliteLedgerTest {
  @Nested
  class Storage extends StorageSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("my data?/ledger.db"));
    }
  }

  @Nested
  class Chains extends AuditSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("ledger.db"));
    }
  }

  @Nested
  class Maintenance extends MaintenanceSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("ledger.db"));
    }
  }

  @Nested
  class Claims extends ClaimSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("ledger.db"));
    }
  }

  @Nested
  class Unreadable extends UnreadableSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("ledger.db"));
    }
  }

  @Nested
  class Upgrade extends UpgradeSuite {
    @Override
    Database freshDatabase() {
      return new Database.Sqlite(folder.resolve("ledger.db"));
    }
  }

  @Nested
  class OnDisk extends LedgerFixture {
    Path file;

    @Override
    Database freshDatabase() {
      file = folder.resolve("ledger.db");
      return new Database.Sqlite(file);
    }

    @Test
    void aKeyIsGeneratedOnceForTheOwnersEyesAndNothingIsStoredInTheClear() throws IOException {
      Path keyFile = folder.resolve("ledger.db.key");
      Ledger ledger = serve(settings(null), NOON);
      get(ledger.payments().save(row("p", 1, "planted document")));
      get(ledger.values().put("code", "planted key", new Secret("planted value"), null));

      for (Path made : List.of(file, keyFile, folder.resolve("ledger.db-wal"))) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)))
            .isEqualTo("rw-------");
      }
      ledger.close();
      assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
          .contains("order-p")
          .doesNotContain("planted");

      String saved = Files.readString(keyFile);
      Files.delete(keyFile);
      assertThatThrownBy(() -> serve(settings(null), NOON))
          .hasMessageContaining("put the file back");
      assertThat(keyFile).doesNotExist();
      Files.writeString(keyFile, saved.replace("\n", "\r\n"), StandardCharsets.UTF_16);
      // A key in the settings takes over, and the generated one still reads.
      assertThat(get(serve().payments().find(key("p"))).document()).isEqualTo("planted document");
    }

    @Test
    void aNewerLedgerOrAnotherKindOfFileIsLeftByteForByte() throws IOException {
      serve().close();
      sql("UPDATE ledger_migrations SET version = '99' WHERE version = '1'");
      byte[] newer = Files.readAllBytes(file);
      assertThatThrownBy(this::serve).hasMessageContaining("newer Cardlane");
      assertThat(file).hasBinaryContent(newer);

      Files.writeString(file, "name: AcmePay\n".repeat(20));
      assertThatThrownBy(this::serve)
          .isInstanceOf(LedgerException.class)
          .hasMessageContaining("not a database");
      assertThat(file).hasContent("name: AcmePay\n".repeat(20));
    }

    @Test
    void aRotationIsRefusedWhileANodeKnowsOnlyTheOldKey() {
      Ledger old = serve();
      get(old.payments().save(row("p", 1, "readable")));

      assertThatThrownBy(() -> KeyRotation.run(settings(StoreKey.generate(), storeKey)))
          .hasMessageContaining("still writes with key");

      assertThat(get(attach().payments().find(key("p"))).document()).isEqualTo("readable");
    }

    @Test
    void aSecondNodeIsRefusedUntilTheFirstIsKilledWhichLosesNothingItConfirmed() throws Exception {
      Process other =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-XX:TieredStopAtLevel=1",
                  "-Djava.io.tmpdir=" + folder,
                  "-cp",
                  System.getProperty("java.class.path"),
                  BusyNode.class.getName(),
                  file.toString())
              .redirectErrorStream(true)
              .start();
      int confirmed = 0;
      try (BufferedReader lines = other.inputReader()) {
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
          if (line.equals("confirmed") && ++confirmed == 50) {
            assertThatThrownBy(() -> serve(settings(null), NOON))
                .hasMessageContainingAll("another Cardlane is serving", "PostgreSQL");
            other.toHandle().destroyForcibly();
          }
        }
      } finally {
        other.destroyForcibly().waitFor();
      }

      Ledger ledger = serve(StoreSettings.of(database, null), NOON);
      get(ledger.audit().record(Rows.call("after the kill")));
      assertThat(number("SELECT count(*) FROM payments"))
          .isGreaterThanOrEqualTo(Math.max(50, confirmed));
      IntegrityReport result = ledger.auditLog().verify();
      assertThat(result.faults()).isEmpty();
      assertThat(result.heads())
          .singleElement()
          .satisfies(head -> assertThat(head.sequence()).isEqualTo(result.records()));
      assertThat(result.records()).isGreaterThan(confirmed);
      Path alias = Files.createSymbolicLink(folder.resolve("alias.db"), file);
      assertThatThrownBy(() -> serve(StoreSettings.of(new Database.Sqlite(alias), null), NOON))
          .hasMessageContaining("another Cardlane is serving");
    }
  }

  /** Writes until it is killed. */
  static final class BusyNode {
    public static void main(String[] args) {
      Ledger ledger =
          Ledger.serve(
              StoreSettings.of(new Database.Sqlite(Path.of(args[0])), null),
              Clock.systemUTC(),
              (alert, message) -> {});
      for (int i = 0; i < 100_000; i++) {
        ledger
            .payments()
            .save(row("p" + i, 1, "{}"))
            .then(ledger.audit().record(Rows.call("c" + i)))
            .block();
        System.out.println("confirmed");
      }
    }
  }
}
