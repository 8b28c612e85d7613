package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.CapturedLog;
import io.cardlane.model.Secret;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Trouble that must stay small, on a direct connection and through a pooler. */
abstract class PostgresFaultSuite extends LedgerFixture {
  @Test
  void aLockedRowHoldsUpOnlyItsOwnSaveWhichGoesThroughOnceItIsFree() throws SQLException {
    Ledger ledger = serve();
    PaymentStore store = ledger.payments();
    together(100, i -> store.save(row("locked" + i, 1, "{}")));

    try (Session operator = new Session(database, Access.BULK)) {
      operator.write(
          s -> {
            s.execute("SELECT 1 FROM payments FOR UPDATE");
            assertThat(
                    together(
                        100,
                        i ->
                            store
                                .save(row((i % 2 == 0 ? "locked" : "free") + i, 2 - i % 2, "{}"))
                                .map(String::valueOf)
                                .onErrorReturn(LedgerUnavailableException.class, "failed")))
                .isEqualTo(
                    IntStream.range(0, 100).mapToObj(i -> i % 2 == 0 ? "failed" : "true").toList());
            var waiting = store.save(row("locked0", 2, "{}")).toFuture();
            assertThat(get(store.save(row("later", 1, "{}")))).isTrue();
            assertThat(waiting).isNotDone();
            s.rollBack();
            assertThat(waiting).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(true);
            return 0;
          });
    }

    assertThat(ledger.ready()).isTrue();
    assertThat(alerts).isEmpty();
  }

  @Test
  void slowReadsFailAloneAndAreEndedOnTheServer() throws SQLException {
    Ledger ledger = serve();
    get(ledger.payments().save(row("p", 1, "{}")));

    try (Session operator = new Session(database, Access.BULK)) {
      operator.write(
          s -> {
            s.execute("LOCK TABLE audit_records");
            var slow =
                IntStream.range(0, 6).mapToObj(i -> ledger.recentRefusals(1).toFuture()).toList();
            assertThat(get(ledger.payments().find(key("p")))).isNotNull();
            assertThat(get(ledger.payments().save(row("p", 2, "{}")))).isTrue();
            assertThat(slow).noneMatch(Future::isDone);
            await()
                .atMost(Duration.ofMinutes(1))
                .until(
                    () ->
                        slow.get(0).isCompletedExceptionally()
                            && slow.get(1).isCompletedExceptionally());
            assertThat(
                    number(
                        "SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = 'audit_records'::regclass"))
                .isLessThanOrEqualTo(2);
            return 0;
          });
    }

    assertThat(ledger.ready()).isTrue();
    assertThat(alerts).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {-10, 10})
  void aNodeWhoseClockIsOffGoesByTheDatabasesAndSaysSo(int minutes) {
    Clock wrong = Clock.offset(Clock.systemUTC(), Duration.ofMinutes(minutes));
    try (CapturedLog log = new CapturedLog()) {
      Instant before = Instant.now();
      Ledger node = closedLater(Ledger.serve(settings(storeKey), wrong, (alert, message) -> {}));
      Ledger command = closedLater(Ledger.attach(settings(storeKey), wrong));
      get(node.values().put("code", "live", new Secret("x"), before.plusSeconds(300)));
      get(node.values().put("code", "expired", new Secret("x"), before.minusSeconds(300)));

      for (Ledger ledger : List.of(node, command)) {
        assertThat(ledger.clock().instant()).isBetween(before, Instant.now().plusSeconds(60));
        assertThat(get(ledger.values().list("code", 9))).containsOnlyKeys("live");
      }
      assertThat(log.text().lines())
          .anyMatch(
              line ->
                  line.matches(
                      ".* WARN LedgerClock: This machine's clock is \\d{3} s "
                          + (minutes < 0 ? "behind" : "ahead")
                          + ".*"));
    }
  }
}
