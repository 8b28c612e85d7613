package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static io.cardlane.ledger.Rows.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.model.Secret;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

/** Rows that cannot be decrypted or parsed, on either database. */
abstract class UnreadableSuite extends LedgerFixture {
  private static final String DAMAGE =
      "UPDATE payments SET document = substr(document, 1, 29) WHERE payment_id LIKE 'bad%'";

  @ParameterizedTest
  @ValueSource(ints = {64, 1000})
  void theyHoldUpNoListAndEachRaisesOneAlertAmongAllProcesses(int count) {
    Ledger ledger = serve();
    MeterRegistry meters = new SimpleMeterRegistry();
    ledger.bindTo(meters);
    PaymentStore store = ledger.payments();
    get(store.save(timed("good", 1, NOON, NOON, null)));
    together(count, i -> store.save(timed("bad" + i, 1, Instant.EPOCH, Instant.EPOCH, null)));
    sql(DAMAGE);

    assertThatThrownBy(() -> get(attach().payments().find(key("bad0"))))
        .isInstanceOf(UnreadablePaymentException.class);
    for (var list : List.of(store.due(NOON, 1), store.needingAttention(1), store.newest(1))) {
      assertThat(get(list)).extracting(PaymentRow::key).containsExactly(key("good"));
    }
    ledger.retryUnreadable();

    assertThat(get(store.unreadable(9999)))
        .hasSize(count)
        .allMatch(each -> each.reason().contains("cut short"));
    assertThat(meters.get("cardlane.payments.unreadable").gauge().value()).isEqualTo(count);
    ledger.close();
    assertThat(get(serve().payments().due(NOON, 1))).hasSize(1);
    assertThat(alerts)
        .hasSize(count)
        .doesNotHaveDuplicates()
        .allMatch(alert -> alert.startsWith("payment-unreadable"));
  }

  @Test
  void noLookUpTakesOneForAPaymentThatDoesNotExist() {
    PaymentStore store = serve().payments();
    get(store.save(timed("bad", 1, null, null, null)));
    sql(DAMAGE);

    for (Mono<?> lookUp :
        List.of(
            store.find(key("bad")),
            store.findByReference("ref-bad"),
            store.findByAcquirerId("shop", "tid-bad"),
            store.search("bad", 9))) {
      assertThatThrownBy(() -> get(lookUp))
          .isInstanceOfSatisfying(
              UnreadablePaymentException.class, e -> assertThat(e.key()).isEqualTo(key("bad")));
    }
    assertThat(get(store.save(row("bad", 1, "{}")))).isFalse();
  }

  @Test
  void aThousandOutlastAPurgeARotationAndARestoreAndHealWithTheirRowsAndKey() {
    Ledger old = serve();
    together(1000, i -> old.payments().save(timed("bad" + i, 1, null, null, Instant.EPOCH)));
    get(old.payments().save(timed("expired", 1, null, null, Instant.EPOCH.plusSeconds(1))));
    get(old.payments().save(row("good", 1, "{}")));
    get(old.values().put("code", "bad", new Secret("value"), null));
    sql(
        "CREATE TABLE whole AS SELECT id, document FROM payments",
        DAMAGE,
        "UPDATE shelf SET content = substr(content, 1, 29)");
    get(old.values().put("code", "good", new Secret("value"), null));
    get(old.purge());
    old.close();
    StoreKey next = StoreKey.generate();

    assertThat(KeyRotation.run(settings(next, storeKey)))
        .extracting(
            KeyRotation.Result::payments,
            KeyRotation.Result::values,
            KeyRotation.Result::unreadable)
        .containsExactly(1L, 1L, 1001L);
    Path backup = folder.resolve("backup.db");
    LedgerCopy.backup(database, backup);
    StoreSettings copy = StoreSettings.of(anotherDatabase(), next);
    assertThat(LedgerCopy.copy(backup, copy).payments()).isEqualTo(1001);
    Ledger restored = serve(copy, NOON);
    assertThat(get(restored.payments().unreadable(9999))).hasSize(1000);
    assertThat(get(restored.values().list("code", 9))).containsOnlyKeys("good");

    sql(
        "UPDATE payments SET document = (SELECT document FROM whole WHERE whole.id = payments.id) WHERE payment_id LIKE 'bad%'");
    try (Ledger withoutTheKey = serve(settings(next), NOON)) {
      assertThatThrownBy(() -> get(withoutTheKey.payments().find(key("bad0"))))
          .hasMessageContaining("previousKeys");
    }
    serve(settings(next, storeKey), NOON).close();
    PaymentStore healed = serve(settings(next), NOON).payments();
    assertThat(get(healed.newest(9999))).hasSize(1001);
    assertThat(get(healed.unreadable(9))).isEmpty();
  }

  @Test
  void oneThatCannotBeParsedStaysAsideUntilItCanBe() {
    Ledger ledger = serve();
    PaymentStore store = ledger.payments();
    PaymentRow first = timed("p", 1, NOON, null, null);
    PaymentRow second = timed("p", 2, NOON, null, null);
    get(store.save(first));
    get(store.save(second));
    get(store.setAside(first, "out of date"));
    assertThat(get(store.unreadable(9))).isEmpty();

    get(store.setAside(second, "not a payment"));
    get(store.setAside(second, "not a payment"));
    ledger.retryUnreadable(
        row -> {
          throw new IllegalStateException();
        });

    assertThat(get(store.unreadable(9)))
        .containsExactly(new UnreadablePayment(key("p"), NOON, "not a payment"));
    assertThat(get(store.due(NOON, 9))).isEmpty();
    assertThatThrownBy(() -> get(store.find(key("p")))).hasMessageContaining("not a payment");
    assertThat(alerts).hasSize(1);
    ledger.retryUnreadable(row -> {});
    assertThat(get(store.due(NOON, 9))).containsExactly(second);
  }
}
