package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cardlane.audit.Head;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.model.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class PostgresLedgerTest {
  @Nested
  class Storage extends StorageSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Chains extends AuditSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Maintenance extends MaintenanceSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Claims extends ClaimSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Unreadable extends UnreadableSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Upgrade extends UpgradeSuite {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }
  }

  @Nested
  class Server extends LedgerFixture {
    @Override
    Database freshDatabase() {
      return TestPostgres.fresh();
    }

    @Test
    void nodesThatStartTogetherOnAnEmptyDatabaseAgree() {
      List<Ledger> nodes =
          together(
              3,
              i ->
                  Mono.fromCallable(
                          () ->
                              serve(
                                  new StoreSettings(
                                      database,
                                      storeKey,
                                      List.of(),
                                      Duration.ofDays(1),
                                      Duration.ofDays(1),
                                      "n" + i),
                                  NOON))
                      .subscribeOn(Schedulers.boundedElastic()));

      together(30, i -> nodes.get(i % 3).audit().record(Rows.call("c" + i)));

      for (Ledger node : nodes) {
        IntegrityReport result = node.auditLog().verify();
        assertThat(result.faults()).isEmpty();
        assertThat(result.heads()).extracting(Head::node).containsExactly("n0", "n1", "n2");
      }
    }

    @ParameterizedTest
    @EnumSource(names = {"CUT", "SILENT"})
    void aServerThatIsGoneOrHungFailsEveryCallerAndServiceResumesByItself(TcpRelay.State trouble)
        throws IOException {
      try (TcpRelay relay = new TcpRelay((Database.Postgres) database)) {
        Ledger ledger = serve(StoreSettings.of(relay.database(), storeKey), NOON);
        PaymentStore store = ledger.payments();
        get(store.save(row("p", 1, "kept")));

        relay.become(trouble);
        List<Object> results =
            together(
                60,
                i ->
                    List.of(
                            store.save(row("q" + i, 1, "{}")),
                            store.find(key("p")),
                            ledger.audit().record(Rows.call("c" + i)))
                        .get(i % 3)
                        .cast(Object.class)
                        .onErrorResume(Mono::just));

        assertThat(results).hasSize(60).hasOnlyElementsOfType(LedgerUnavailableException.class);
        assertThat(ledger.ready()).isFalse();
        assertThat(store.save(row("r", 1, "{}")).toFuture()).isCompletedExceptionally();
        assertThat(alerts).singleElement().asString().startsWith("ledger-unavailable");

        relay.become(TcpRelay.State.WHOLE);
        await()
            .atMost(Duration.ofSeconds(60))
            .ignoreExceptions()
            .until(() -> ledger.ready() && get(store.find(key("p"))) != null);
        assertThat(get(store.save(row("p", 2, "{}")))).isTrue();
        ledger.close();
      }
    }

    @Test
    void anIdleNodeNoticesThatTheServerIsGone() throws IOException {
      try (TcpRelay relay = new TcpRelay((Database.Postgres) database)) {
        Ledger ledger = serve(StoreSettings.of(relay.database(), storeKey), NOON);

        relay.become(TcpRelay.State.CUT);

        await().atMost(Duration.ofSeconds(60)).until(() -> !ledger.ready());
      }
    }

    @Test
    void aSqliteLedgerMovesOverOnceItsNodeHasStopped() {
      Path file = folder.resolve("ledger.db");
      Ledger source = serve(StoreSettings.of(new Database.Sqlite(file), storeKey), NOON);
      together(
          1200,
          i ->
              source
                  .payments()
                  .save(
                      i % 2 == 0
                          ? row("p" + i, 1, "ü" + i)
                          : Rows.timed("p" + i, 1, NOON, null, NOON))
                  .then(source.audit().record(Rows.call("c" + i))));
      get(source.values().put("code", "k", new Secret("value"), null));
      List<PaymentRow> rows = get(source.payments().newest(9999));
      assertThatThrownBy(() -> LedgerCopy.copy(file, settings(storeKey)))
          .hasMessageContaining("Stop it first");
      source.close();
      assertThatThrownBy(() -> LedgerCopy.copy(file, settings(StoreKey.generate())))
          .hasMessageContaining("wrong store key");

      assertThat(LedgerCopy.copy(file, settings(storeKey)))
          .isEqualTo(new LedgerCopy.Counts(1200, 1200, 1));

      assertThatThrownBy(() -> LedgerCopy.copy(file, settings(storeKey)))
          .hasMessageContaining("used already");
      Ledger moved = serve();
      assertThat(get(moved.payments().newest(9999))).isEqualTo(rows);
      assertThat(get(moved.payments().save(row("new", 1, "{}")))).isTrue();
      assertThat(get(moved.values().get("code", "k"))).isEqualTo(new Secret("value"));
      assertThat(moved.auditLog().verify())
          .extracting(IntegrityReport::intact, IntegrityReport::records)
          .containsExactly(true, 1200L);
    }

    @Test
    void aCopyThatArrivesDifferentIsNotKept() throws Exception {
      Path file = folder.resolve("ledger.db");
      LedgerFiller.fill(StoreSettings.of(new Database.Sqlite(file), storeKey), 5);
      Schema.update(settings(storeKey));
      sql(
          "CREATE FUNCTION spoil() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.order_id = NULL; RETURN NEW; END'",
          "CREATE TRIGGER spoil BEFORE INSERT ON payments FOR EACH ROW EXECUTE FUNCTION spoil()");

      assertThatThrownBy(() -> LedgerCopy.copy(file, settings(storeKey)))
          .hasMessageContaining("payments differs");

      assertThat(
              number("SELECT (SELECT count(*) FROM payments) + (SELECT count(*) FROM store_keys)"))
          .isZero();
    }

    @Test
    void aFailureToConnectDoesNotShowThePassword() {
      database =
          new Database.Postgres(
              ((Database.Postgres) database).url() + "&password=hunter2", "nobody-here", null);

      assertThatThrownBy(this::serve)
          .isInstanceOf(LedgerException.class)
          .hasMessageContaining("nobody-here")
          .hasMessageNotContaining("hunter2");
    }
  }
}
