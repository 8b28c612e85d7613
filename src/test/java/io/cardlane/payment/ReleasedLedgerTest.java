package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.AuditEvent;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.FirstFormat;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreKey;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.ledger.TestPostgres;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewayMode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The samples of {@link ReleasedPaymentsTest}, all in one real ledger of the first format. */
class ReleasedLedgerTest {
  private static final Duration PATIENCE = Duration.ofSeconds(40);

  /** A sample with its merchant, and the answers and books that it must end with. */
  private record Store(
      ReleasedPayment released,
      Merchant merchant,
      List<ModelAcquirer> acquirers,
      List<String> expected) {}

  /** Hands each call straight to its model acquirer. */
  private static final class DirectEgress implements Egress {
    @Override
    public Prepared prepare(OutboundCall call, Supplier<Exchange> exchange) {
      return new Prepared() {
        @Override
        public List<AuditEvent.Call> records() {
          return List.of();
        }

        @Override
        public Mono<Result> send(Duration within) {
          return run(call, exchange);
        }
      };
    }

    @Override
    public synchronized Mono<Result> run(OutboundCall call, Supplier<Exchange> adapter) {
      Exchange exchange = adapter.get();
      Exchange done =
          exchange instanceof Exchange.Direct direct ? direct.next().apply(null) : exchange;
      return Mono.just(new Result(((Exchange.Done) done).outcome(), List.of()));
    }

    @Override
    public Mono<Result> callBack(
        String merchant, String paymentId, Secret url, byte[] json, boolean signed) {
      return Mono.just(new Result(new Outcome.Approved(Receipt.NONE), List.of()));
    }

    @Override
    public Optional<String> objection(Lane lane, Secret url) {
      return Optional.empty();
    }

    @Override
    public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
      throw new AssertionError("nothing is refused here");
    }

    @Override
    public void adapterFailed(String acquirer, Throwable fault) {
      throw new AssertionError(fault);
    }
  }

  private final List<Store> stores = new ArrayList<>();
  private final List<Alert> alerts = new CopyOnWriteArrayList<>();
  private volatile Duration ahead = Duration.between(Instant.now(), Network.START).plusMinutes(1);

  @ParameterizedTest
  @ValueSource(strings = {"SQLite", "PostgreSQL"})
  void everyPaymentFinishesAfterTheMigration(String dialect, @TempDir Path folder)
      throws Exception {
    for (String line :
        Files.readAllLines(Path.of("src/test/resources" + ReleasedPaymentsTest.OUTCOMES))) {
      String[] cells = line.split("\\s*\\|\\s*", -1);
      if (!cells[0].equals("sample")) {
        stores.add(store(cells[0], List.of(cells[2], cells[3])));
      }
    }
    Database database =
        dialect.equals("SQLite")
            ? new Database.Sqlite(folder.resolve("ledger.db"))
            : TestPostgres.fresh();
    StoreKey key = StoreKey.generate();
    FirstFormat.create(
        database, key, stores.stream().map(store -> store.released().row()).toList());

    try (Ledger ledger =
        Ledger.serve(
            StoreSettings.of(database, key),
            Clock.systemUTC(),
            (alert, message) -> alerts.add(alert))) {
      ledger.claimReleased(PaymentRows::claims);
      Payments payments = start(ledger);
      try {
        stores.forEach(store -> awaitOutcome(payments, store));
      } finally {
        payments.drain().block(PATIENCE);
      }
      assertThat(ledger.payments().unreadable(1).block(PATIENCE)).isEmpty();
      assertThat(alerts).doesNotContain(Alert.RULE_FAILED, Alert.ID_CONFLICT);
    }
  }

  private static Store store(String name, List<String> expected) throws IOException {
    ReleasedPayment released = ReleasedPayment.read(name).renamed(":" + name);
    List<ModelAcquirer> acquirers =
        Stream.of("first:", "second:")
            .map(which -> new ModelAcquirer(which + name, released.style()))
            .toList();
    acquirers.forEach(released::fill);
    List<Route> routes = acquirers.stream().map(each -> ModelWorld.route(each, false)).toList();
    return new Store(
        released, new Merchant("store:" + name, routes, GatewayMode.TOTAL), acquirers, expected);
  }

  private Payments start(Ledger ledger) {
    List<Merchant> merchants = stores.stream().map(Store::merchant).toList();
    List<Acquirer> acquirers =
        merchants.stream()
            .flatMap(each -> each.routes().stream())
            .map(route -> route.account().acquirer())
            .toList();
    PaymentParts parts =
        new PaymentParts(
            ledger.payments(),
            ledger.values(),
            new DirectEgress(),
            new Accounts(acquirers, merchants, ledger.values()),
            ledger.audit(),
            (alert, message) -> alerts.add(alert),
            answer -> new byte[0],
            merchant -> true);
    InstantSource time = () -> Instant.now().plus(ahead);
    Payments payments =
        new Payments(
            ModelWorld.settings(false, CancelUnit.EITHER),
            parts,
            time.withZone(ZoneOffset.UTC),
            Schedulers.parallel());
    for (Store store : stores) {
      store
          .released()
          .parkedWebhooks()
          .forEach(
              (name, notice) -> ledger.values().put("webhook", name, notice, null).block(PATIENCE));
      ModelAcquirer first = store.acquirers().get(0);
      first.webhooks =
          notice ->
              payments
                  .receive(first.name, store.merchant().id(), "127.0.0.1", first.signed(notice))
                  .subscribe();
      store.released().undeliveredWebhooks().forEach(first.webhooks);
    }
    payments.start();
    return payments;
  }

  /** The Gateway asks again until it is answered, and each pause lasts ten seconds. */
  private void awaitOutcome(Payments payments, Store store) {
    Merchant merchant = store.merchant();
    await(merchant.id())
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .conditionEvaluationListener(
            tried -> ahead = ahead.plusSeconds(tried.isSatisfied() ? 0 : 10))
        .untilAsserted(
            () -> {
              String answers =
                  store
                      .released()
                      .repeatRequests(
                          order -> answer(respond -> payments.create(merchant, order, respond)),
                          request ->
                              answer(respond -> payments.operate(merchant, request, respond)));
              List<ModelCharge> charges =
                  store.acquirers().stream().flatMap(each -> each.books.stream()).toList();
              assertThat(List.of(answers, Scenario.books(charges))).isEqualTo(store.expected());
            });
  }

  private static <A> A answer(Function<Function<A, Mono<Void>>, Mono<Void>> request) {
    AtomicReference<A> got = new AtomicReference<>();
    request.apply(answer -> Mono.fromRunnable(() -> got.set(answer))).block(PATIENCE);
    return got.get();
  }
}
