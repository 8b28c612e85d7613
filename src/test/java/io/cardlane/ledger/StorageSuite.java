package io.cardlane.ledger;

import static io.cardlane.ledger.Rows.NOON;
import static io.cardlane.ledger.Rows.key;
import static io.cardlane.ledger.Rows.row;
import static io.cardlane.ledger.Rows.timed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.model.Secret;
import io.netty.channel.DefaultEventLoop;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** Payments and small values, on either database. */
abstract class StorageSuite extends LedgerFixture {
  @Test
  void aSaveWinsOnlyOverTheVersionBeforeItAndOutlivesARestart() {
    Ledger ledger = serve();
    PaymentStore store = ledger.payments();
    PaymentRow second =
        new PaymentRow(
            key("p"),
            2,
            "ref-p",
            "other order",
            null,
            "tid",
            NOON,
            NOON.plusSeconds(1),
            NOON.plusSeconds(2),
            "{\"name\":\"João 🎉\"}");

    assertThat(get(store.save(row("p", 2, "early")))).isFalse();
    assertThat(get(store.save(row("p", 1, "first")))).isTrue();
    assertThat(get(store.save(row("p", 1, "again")))).isFalse();
    assertThat(get(store.save(row("p", 3, "skips")))).isFalse();
    assertThat(get(store.save(second))).isTrue();
    ledger.close();

    PaymentStore reopened = serve().payments();
    assertThat(get(reopened.find(key("p")))).isEqualTo(second);
    assertThat(get(reopened.find(new PaymentKey("another shop", "p")))).isNull();
  }

  @Test
  void ofManySavesOfOneVersionInOneBatchOrTwoProcessesExactlyOneWins() {
    List<PaymentStore> stores = List.of(serve().payments(), attach().payments());
    for (int version = 1; version <= 3; version++) {
      long v = version;
      // Each process meets the twenty payments in the opposite order.
      List<Boolean> won =
          together(
              200,
              i ->
                  stores
                      .get(i % 2)
                      .save(row("p" + (i % 2 == 0 ? i / 10 : 19 - i / 10), v, "writer " + i)));

      assertThat(won).filteredOn(b -> b).hasSize(20);
      for (PaymentRow stored : get(stores.get(0).newest(100))) {
        assertThat(stored.version()).isEqualTo(v);
        assertThat(won.get(Integer.parseInt(stored.document().substring(7)))).isTrue();
      }
    }
    assertThat(alerts).isEmpty();
  }

  @Test
  void oneBadWriteDoesNotFailItsBatchMates() {
    Ledger ledger = serve();
    PaymentRow noTime = timed("bad", 1, Instant.MAX, null, null);
    sql(
        database instanceof Database.Sqlite
            ? "CREATE TRIGGER picky BEFORE INSERT ON payments WHEN NEW.payment_id = 'p70' BEGIN SELECT RAISE(ABORT, 'no'); END"
            : "ALTER TABLE payments ADD CHECK (payment_id <> 'p70')");

    List<Boolean> won =
        together(
            100,
            i -> {
              ledger.audit().record(Rows.call("c" + i));
              return ledger
                  .payments()
                  .save(i == 50 ? noTime : row("p" + i, 1, "{}"))
                  .onErrorReturn(LedgerUnavailableException.class, false);
            });

    assertThat(IntStream.range(0, 100).filter(i -> !won.get(i))).containsExactly(50, 70);
    assertThat(number("SELECT count(*) FROM payments")).isEqualTo(98);
    assertThat(ledger.auditLog().verify().records()).isEqualTo(100);
    assertThat(ledger.ready()).isTrue();
  }

  @Test
  void paymentsAreFoundByEveryIdAndListedInTheirOrders() {
    PaymentStore store = serve().payments();
    get(store.save(row("a", 1, "{}")));
    // The next row lands in another block of the order and transaction indexes.
    sql(
        database instanceof Database.Sqlite
            ? "UPDATE payments SET id = 9000"
            : "ALTER TABLE payments ALTER id RESTART 9000");
    get(
        store.save(
            new PaymentRow(
                key("b"), 1, "ref-b", "order-a", "tx-b", "tid-b", null, null, null, "{}")));
    get(store.save(timed("c", 1, NOON, NOON.minusSeconds(9), null)));
    get(store.save(timed("d", 1, NOON.minusSeconds(5), NOON, null)));
    get(store.save(timed("e", 1, NOON.plusMillis(1), null, null)));

    assertThat(ids(store.search("order-a", 9))).containsExactly("b", "a");
    assertThat(ids(store.search("order-a", 1))).containsExactly("b");
    for (String id : List.of("b", "ref-b", "tx-b", "tid-b")) {
      assertThat(ids(store.search(id, 9))).containsExactly("b");
    }
    for (String id : List.of("%", "' OR 1=1 --", "a\0", "")) {
      assertThat(ids(store.search(id, 9))).isEmpty();
    }
    assertThat(get(store.findByReference("ref-c")).key()).isEqualTo(key("c"));
    assertThat(ids(store.findByAcquirerId("shop", "tid-b"))).containsExactly("b");
    assertThat(ids(store.findByAcquirerId("another shop", "tid-b"))).isEmpty();
    assertThat(ids(store.due(NOON, 9))).containsExactly("d", "c");
    assertThat(ids(store.needingAttention(9))).containsExactly("c", "d");
    assertThat(ids(store.newest(2))).containsExactly("e", "d");
  }

  @Test
  void aDocumentMovedToAnotherRowIsRefusedAndDoesNotStopTheScan() {
    Ledger ledger = serve();
    together(2, i -> ledger.payments().save(timed("p" + i, 1, NOON, null, null)));
    sql(
        "UPDATE payments SET document = (SELECT document FROM payments WHERE payment_id = 'p0') WHERE payment_id = 'p1'");

    assertThatThrownBy(() -> get(ledger.payments().find(key("p1"))))
        .isInstanceOf(UnreadablePaymentException.class);
    assertThat(ids(ledger.payments().due(NOON, 9))).containsExactly("p0");
    assertThat(alerts).singleElement().asString().contains("shop/p1", "altered");
    assertThat(ledger.ready()).isTrue();
  }

  @Test
  void aValueIsReplacedExpiresAndGoesToOneTaker() {
    List<KeyValueStore> stores = List.of(serve().values(), attach().values());
    KeyValueStore values = stores.get(0);
    get(values.put("code", "12 a", new Secret("old"), null));
    get(values.put("code", "12 a", new Secret("new"), NOON.plusSeconds(1)));
    get(values.put("code", "stale", new Secret("gone"), NOON));
    get(values.put("other", "12 a", new Secret("apart"), null));

    assertThat(get(values.list("code", 9))).isEqualTo(Map.of("12 a", new Secret("new")));
    assertThat(get(values.get("code", "stale"))).isNull();
    assertThat(get(values.take("code", "stale"))).isNull();
    assertThat(together(20, i -> stores.get(i % 2).take("code", "12 a")))
        .containsExactly(new Secret("new"));
    assertThat(get(values.get("other", "12 a"))).isEqualTo(new Secret("apart"));
  }

  @Test
  void anAbsentOrExpiredValueIsStoredByOneOfManyCallers() {
    List<KeyValueStore> stores = List.of(serve().values(), attach().values());
    get(stores.get(0).put("lease", "stale", new Secret("gone"), NOON));
    get(stores.get(0).put("lease", "lasting", new Secret("kept"), null));

    for (String key : List.of("absent", "stale", "lasting")) {
      assertThat(
              together(
                  10,
                  i ->
                      stores
                          .get(i % 2)
                          .putIfAbsent("lease", key, new Secret("new"), NOON.plusSeconds(1))))
          .filteredOn(won -> won)
          .hasSize(key.equals("lasting") ? 0 : 1);
    }
  }

  @Test
  void pagesGiveEveryPaymentOfAPeriodOnceThoughManyShareAMillisecond() {
    Ledger ledger = serve();
    together(
        260, i -> ledger.payments().save(timed("p" + i, 1, null, null, NOON.plusMillis(i / 125))));
    get(ledger.payments().save(timed("early", 1, null, null, NOON.minusMillis(1))));
    get(ledger.payments().save(timed("due", 1, NOON, null, null)));
    get(ledger.payments().save(timed("both", 1, NOON, NOON, null)));
    PaymentPages pages = ledger.pages();

    List<Long> period =
        get(pages.finished(NOON, NOON.plusMillis(2)).flatMapIterable(page -> page).collectList());

    assertThat(period).hasSize(250).doesNotHaveDuplicates();
    assertThat(get(pages.countFinished(NOON, NOON.plusMillis(2)))).isEqualTo(250);
    assertThat(get(pages.at(get(pages.open()).get(0))).values())
        .map(row -> row.key().paymentId())
        .containsExactlyInAnyOrder("due", "both");
    assertThat(get(pages.names().flatMapIterable(page -> page).count())).isEqualTo(263);
  }

  @Test
  void theNewestAreTheLastToArriveWhateverTheirReferences() {
    PaymentStore store = serve().payments();
    for (String id : List.of("m", "z", "a")) {
      get(store.save(new PaymentRow(key(id), 1, id, "order", null, null, null, null, null, "{}")));
    }

    assertThat(ids(store.newest(9))).containsExactly("a", "z", "m");
    assertThat(ids(store.search("order", 2))).containsExactly("a", "z");
  }

  @Test
  void resultsAndFailuresArriveOnTheSubscribersEventLoopAndNeverOnTheLedgersThreads()
      throws Exception {
    Ledger ledger = serve();
    List<Mono<?>> requests =
        List.of(
            ledger.payments().save(row("p", 1, "{}")),
            ledger.payments().save(timed("rejected", 1, Instant.MAX, null, null)),
            ledger.payments().find(key("p")),
            ledger.payments().newest(1),
            ledger.values().take("code", "none"),
            Mono.defer(() -> ledger.audit().record(Rows.call("c"))));
    EventLoop loop = new DefaultEventLoop();
    try {
      for (Mono<?> request : requests) {
        Mono<Thread> thread = request.materialize().map(signal -> Thread.currentThread());
        assertThat(loop.inEventLoop(loop.submit(thread::toFuture).get().get())).isTrue();
        assertThat(get(thread).getName()).startsWith("parallel");
      }
    } finally {
      loop.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
  }

  @Test
  void thePurgeTakesOnlyWhatFinishedBeforeTheRetention() {
    Ledger ledger = serve();
    Instant old = NOON.minus(Duration.ofDays(400)).minusMillis(1);
    together(
        Purge.BATCH * 2 + 1, i -> ledger.payments().save(timed("old" + i, 1, null, null, old)));
    get(ledger.payments().save(timed("recent", 1, null, null, old.plusMillis(1))));
    get(ledger.payments().save(timed("open", 1, null, null, null)));
    get(ledger.payments().save(timed("due", 1, NOON, null, old)));
    get(ledger.payments().save(timed("flagged", 1, null, NOON, old)));
    get(ledger.values().put("code", "stale", new Secret("x"), NOON));
    get(ledger.values().put("code", "kept", new Secret("x"), null));

    get(ledger.purge());

    assertThat(ids(ledger.payments().newest(999)))
        .containsExactlyInAnyOrder("recent", "open", "due", "flagged");
    assertThat(number("SELECT count(*) FROM shelf")).isEqualTo(1);
  }

  private static List<String> ids(Mono<List<PaymentRow>> rows) {
    return get(rows).stream().map(row -> row.key().paymentId()).toList();
  }
}
