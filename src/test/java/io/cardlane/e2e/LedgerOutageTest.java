package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.wire.WireResponse;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LedgerOutageTest {
  @TempDir Path folder;

  @Test
  void whileTheLedgerTakesNoWritesNothingIsSentAndServiceResumesByItself() throws SQLException {
    try (Stage stage = new Stage(folder, (sandbox, deployment) -> {})) {
      Purchase held = stage.card("10.00");
      Purchase late = stage.card("20.00");
      Stage.eventually(() -> assertThat(stage.create(held).text("status")).isEqualTo("approved"));

      renameTables("", "_away");
      WireResponse create = stage.create(late);
      WireResponse settle = stage.gateway.settle(held, "s1", "10.00").block();

      assertThat(create.status()).isEqualTo(500);
      assertThat(create.text("code")).isEqualTo("ledger-unavailable");
      assertThat(settle.status()).isEqualTo(500);
      assertThat(settle.json().get("settleId").isNull()).isTrue();
      assertThat(stage.sandbox.faults().calls(late.paymentId(), CallKind.AUTHORIZE)).isZero();
      assertThat(stage.sandbox.faults().calls(CallKind.CAPTURE)).isZero();
      assertThat(stage.admin("/health/ready").status()).isEqualTo(503);
      assertThat(stage.admin("/health/live").status()).isEqualTo(200);

      renameTables("_away", "");
      Stage.eventually(() -> assertThat(stage.admin("/health/ready").status()).isEqualTo(200));
      Stage.eventually(() -> assertThat(stage.create(late).text("status")).isEqualTo("approved"));
      assertThat(stage.gateway.settle(held, "s1", "10.00").block().status()).isEqualTo(200);
    }
  }

  /** Every write then fails at once, as on a full disk, and reads still work. */
  private void renameTables(String from, String to) throws SQLException {
    try (Connection other =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("data/cardlane.db"));
        Statement sql = other.createStatement()) {
      sql.execute("PRAGMA busy_timeout = 30000");
      sql.execute("BEGIN IMMEDIATE");
      for (String table : List.of("audit_records", "write_probe")) {
        sql.execute("ALTER TABLE " + table + from + " RENAME TO " + table + to);
      }
      sql.execute("COMMIT");
    }
  }
}
