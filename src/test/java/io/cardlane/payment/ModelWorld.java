package io.cardlane.payment;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Notice;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Buyer;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.Network.Fate;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Two nodes on one ledger, and a merchant with two acquirers, in virtual time. */
final class ModelWorld {
  static final PaymentKey KEY = new PaymentKey("store", "P1");

  /** A request from the Gateway. */
  static final class Asked<A> {
    A answer;
    Throwable failure;
    ModelNode node;
    Disposable connection;

    boolean isOpen() {
      return !connection.isDisposed();
    }
  }

  final Network network = new Network();
  final ModelLedger.Disk disk = new ModelLedger.Disk();
  final ModelAcquirer first;
  final ModelAcquirer second;
  final List<Acquirer> known = new ArrayList<>();
  final List<Alert> alerts = new ArrayList<>();
  final List<AuditEvent> audited = new ArrayList<>();
  final List<Answer.Status> callbacks = new ArrayList<>();
  final List<Runnable> delayedForLong = new ArrayList<>();
  final Queue<Fate> requestFates = new ArrayDeque<>();
  final Queue<Duration> replyDelays = new ArrayDeque<>();
  final ModelNode[] nodes = new ModelNode[2];
  PaymentSettings settings = settings(false, PaymentSettings.CancelUnit.EITHER);
  Merchant merchant;
  boolean takesCallbacks = true;
  int callbackTries;
  private final List<Asked<?>> asked = new ArrayList<>();

  ModelWorld(ModelAcquirer.Style style) {
    first = new ModelAcquirer("first", style);
    second = new ModelAcquirer("second", style);
    merchant = new Merchant(KEY.merchant(), List.of(route(first, false), route(second, false)));
    for (Route route : merchant.routes()) {
      ModelAcquirer acquirer = (ModelAcquirer) route.account().acquirer().adapter();
      acquirer.webhooks = notice -> postWebhook(acquirer, notice);
      known.add(route.account().acquirer());
    }
    restart(0);
    restart(1);
  }

  static PaymentSettings settings(boolean denyWhenUnavailable, PaymentSettings.CancelUnit unit) {
    var budgets =
        new PaymentSettings.Budgets(
            Duration.ofSeconds(4), Duration.ofSeconds(4), Duration.ofSeconds(6));
    return new PaymentSettings(
        "https://pay.example",
        budgets,
        Duration.ofSeconds(1),
        Duration.ofSeconds(8),
        4,
        denyWhenUnavailable,
        unit,
        Map.of());
  }

  static Route route(ModelAcquirer acquirer, boolean live) {
    return new Route(
        acquirer.capabilities().methods(),
        new Account(
            new Acquirer(acquirer.name, acquirer, live),
            new Credentials(Map.of("id", new Secret("1")))));
  }

  static Order order(Money amount) {
    return order("Visa", amount, 1, false, false);
  }

  static Order order(
      String method, Money amount, int installments, boolean sandbox, boolean verificationOnly) {
    return new Order(
        KEY.paymentId(),
        "T1",
        "O1",
        new PaymentMethod(method),
        amount,
        installments,
        sandbox,
        verificationOnly,
        null,
        null,
        null,
        new Secret("https://gateway.example/payments/P1/callback"),
        new Secret("https://store.example/done"),
        Buyer.UNKNOWN,
        Extras.NONE);
  }

  void restart(int index) {
    ModelNode old = nodes[index];
    if (old != null) {
      old.die();
      asked.stream().filter(each -> each.node == old).forEach(each -> each.connection.dispose());
    }
    nodes[index] = new ModelNode(this);
  }

  Asked<Answer> create(int node, Order order) {
    return ask(node, respond -> nodes[node].payments.create(merchant, order, respond));
  }

  Asked<OperationAnswer> operate(int node, OperationKind kind, String requestId, String value) {
    var request =
        new OperationRequest(
            kind,
            KEY.paymentId(),
            requestId,
            value == null ? null : new BigDecimal(value),
            false,
            Extras.NONE);
    return ask(node, respond -> nodes[node].payments.operate(merchant, request, respond));
  }

  <A> Asked<A> ask(int node, Function<Function<A, Mono<Void>>, Mono<Void>> call) {
    Asked<A> request = new Asked<>();
    request.node = nodes[node];
    asked.add(request);
    request.connection =
        call.apply(
                answer ->
                    Mono.create(
                        sink ->
                            request.node.post(
                                fate -> {
                                  if (request.isOpen()) {
                                    request.answer = answer;
                                    sink.success();
                                  }
                                })))
            .subscribe(null, failure -> request.failure = failure);
    return request;
  }

  void hangUp(int pick) {
    List<Asked<?>> open = asked.stream().filter(Asked::isOpen).toList();
    if (!open.isEmpty()) {
      open.get(pick % open.size()).connection.dispose();
    }
  }

  List<Throwable> failures() {
    return asked.stream().map(each -> each.failure).filter(Objects::nonNull).toList();
  }

  List<ModelAcquirer.Entry> books() {
    return Stream.concat(first.books.stream(), second.books.stream()).toList();
  }

  PaymentView view() {
    return Views.of(KEY, Documents.read(disk.rows.get(KEY)));
  }

  /** Repeats a webhook until a node has acknowledged it. */
  void postWebhook(ModelAcquirer acquirer, Notice notice) {
    network.post(
        null,
        fate -> {
          AtomicBoolean acknowledged = new AtomicBoolean();
          if (fate == Fate.DELIVERED) {
            nodes[1]
                .payments
                .receive(acquirer.name, KEY.merchant(), "127.0.0.1", acquirer.signed(notice))
                .subscribe(reading -> acknowledged.set(true), down -> {});
          }
          network.time.schedule(
              () -> {
                if (!acknowledged.get()) {
                  postWebhook(acquirer, notice);
                }
              },
              20,
              TimeUnit.SECONDS);
        });
  }
}
