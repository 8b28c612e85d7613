package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Notice;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Alert;
import io.cardlane.model.Buyer;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.Payment;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** Two nodes on one ledger, and a merchant with two acquirers, in virtual time. */
final class ModelWorld {
  static final PaymentKey KEY = new PaymentKey("store", "P1");

  private static final Duration TICK = Duration.ofMillis(200);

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

  /** Requests that seemed lost, and can still reach the acquirer. */
  final List<Runnable> lingering = new ArrayList<>();

  final Duration[] skews = {Duration.ZERO, Duration.ZERO};
  final Queue<Fate> requestFates = new ArrayDeque<>();
  final Queue<Duration> replyDelays = new ArrayDeque<>();
  final ModelNode[] nodes = new ModelNode[2];
  PaymentSettings settings = settings(false, CancelUnit.EITHER);
  Merchant merchant;
  boolean takesCallbacks = true;
  int callbackTries;

  /** Otherwise only an authorisation can arrive after the wait for absence. */
  boolean operationsLinger;

  /** When set, a call waits this long for its reply, as on a node that was paused. */
  Duration patience;

  private int undeliveredWebhooks;
  private final List<Throwable> failures = new ArrayList<>();
  private final List<Asked<?>> asked = new ArrayList<>();

  ModelWorld(ModelAcquirer.Style style) {
    first = new ModelAcquirer("first", style);
    second = new ModelAcquirer("second", style);
    merchant =
        new Merchant(
            KEY.merchant(), List.of(route(first, false), route(second, false)), GatewayMode.TOTAL);
    for (Route route : merchant.routes()) {
      ModelAcquirer acquirer = (ModelAcquirer) route.account().acquirer().adapter();
      acquirer.webhooks = notice -> postWebhook(acquirer, notice);
      known.add(route.account().acquirer());
    }
    restart(0);
    restart(1);
  }

  static PaymentSettings settings(boolean denyWhenUnavailable, CancelUnit unit) {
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
    nodes[index] = new ModelNode(this, skews[index]);
  }

  /** Restarts both nodes with the merchant in this mode. */
  void use(GatewayMode mode) {
    merchant = new Merchant(merchant.id(), merchant.routes(), mode);
    restart(0);
    restart(1);
  }

  void landLingering() {
    List.copyOf(lingering).forEach(Runnable::run);
    lingering.clear();
  }

  /** Whether nothing is on its way anywhere, but for what lingers. */
  boolean isStill() {
    return network.isEmpty()
        && undeliveredWebhooks == 0
        && nodes[0].callsInFlight + nodes[1].callsInFlight == 0
        && asked.stream().noneMatch(Asked::isOpen);
  }

  boolean isIdle() {
    return isStill()
        && lingering.isEmpty()
        && disk.rows.values().stream().allMatch(row -> row.dueAt() == null);
  }

  /** Lets time pass on a sound network, skipping the stretches in which nothing is due. */
  void pass(Duration length) {
    Instant end = network.clock.instant().plus(length);
    network.deliverAll();
    while (network.clock.instant().isBefore(end)) {
      Instant next =
          disk.rows.values().stream()
              .map(PaymentRow::dueAt)
              .filter(Objects::nonNull)
              .reduce(end, Moment::earlier);
      Duration gap = Duration.between(network.clock.instant(), next).minus(TICK);
      if (gap.toSeconds() > 5
          && isStill()
          && disk.values.getOrDefault("webhook", Map.of()).isEmpty()) {
        network.skipped = network.skipped.plus(gap);
      }
      network.run(TICK);
    }
  }

  void awaitAnswers() {
    network.deliverAll();
    for (int ticks = 0; asked.stream().anyMatch(Asked::isOpen); ticks++) {
      assertThat(ticks).as("an answer inside the 4 s budget").isLessThan(20);
      network.run(TICK);
    }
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
    return Stream.concat(failures.stream(), asked.stream().map(each -> each.failure))
        .filter(Objects::nonNull)
        .toList();
  }

  List<ModelCharge> books() {
    return Stream.concat(first.books.stream(), second.books.stream()).toList();
  }

  Payment payment() {
    return PaymentRows.parse(disk.rows.get(KEY));
  }

  PaymentView view() {
    return Views.of(KEY, payment());
  }

  String story() {
    if (!disk.rows.containsKey(KEY)) {
      return "nothing stored";
    }
    String timeline =
        view().timeline().stream()
            .map(
                each ->
                    "  %s %s %s %s%n"
                        .formatted(
                            Duration.between(Network.START, each.at()),
                            each.step(),
                            each.outcome(),
                            Objects.toString(each.detail(), "")))
            .collect(Collectors.joining());
    return timeline + disk.rows.get(KEY).document().replaceFirst(",\"timeline\":.*", "");
  }

  /** Repeats a webhook until a node has acknowledged it. */
  void postWebhook(ModelAcquirer acquirer, Notice notice) {
    undeliveredWebhooks++;
    deliver(acquirer, notice, new AtomicBoolean());
  }

  private void deliver(ModelAcquirer acquirer, Notice notice, AtomicBoolean acknowledged) {
    network.post(
        null,
        fate -> {
          if (fate == Fate.DELIVERED) {
            nodes[1]
                .payments
                .receive(acquirer.name, KEY.merchant(), "127.0.0.1", acquirer.signed(notice))
                .filter(reading -> !acknowledged.getAndSet(true))
                .subscribe(reading -> undeliveredWebhooks--, failures::add);
          }
          network.time.schedule(
              () -> {
                if (!acknowledged.get()) {
                  deliver(acquirer, notice, acknowledged);
                }
              },
              20,
              TimeUnit.SECONDS);
        });
  }
}
