package io.cardlane.tools.conformance;

import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** One run of one case: its payments, and a trail of what came. */
final class CaseRun {
  /** The case does not apply to this connector. */
  static final class Skipped extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Skipped(String reason) {
      super(reason, null, false, false);
    }
  }

  private final ConnectorUnderTest target;
  private final GatewaySimulator gateway;
  private final Inbox inbox;
  private final Message manifest;
  private final List<String> trail = new CopyOnWriteArrayList<>();

  CaseRun(ConnectorUnderTest target, GatewaySimulator gateway, Inbox inbox, Message manifest) {
    this.target = target;
    this.gateway = gateway;
    this.inbox = inbox;
    this.manifest = manifest;
  }

  ConnectorUnderTest target() {
    return target;
  }

  Message manifest() {
    return saw(manifest);
  }

  TestPayment card(SuiteCard card) {
    String brand = offered(PaymentMethod.Kind.CREDIT, "credit card").name();
    return payment(gateway.card(TestCard.of(brand, card.number), amount()));
  }

  TestPayment cardless(PaymentMethod.Kind kind, String description) {
    return payment(gateway.purchase(offered(kind, description).name(), amount()));
  }

  TestPayment approved() {
    TestPayment payment = card(SuiteCard.APPROVED);
    payment.approve();
    return payment;
  }

  TestPayment settled() {
    TestPayment payment = approved();
    payment.settle(TestPayment.newId(), TestPayment.VALUE).expectOk();
    return payment;
  }

  Message ask(String step, Function<GatewayClient, Mono<WireResponse>> request) {
    return ask(step, target.appToken(), request);
  }

  Message ask(String step, Secret appToken, Function<GatewayClient, Mono<WireResponse>> request) {
    return saw(target.answer(step, request.apply(target.client(gateway, appToken))));
  }

  void failNextCallback(TestPayment payment) {
    gateway
        .faults()
        .next(
            payment.purchase().paymentId(),
            CallKind.CALLBACK,
            Fault.answer(Fault.When.BEFORE, WireResponse.plain(500, "")));
  }

  /** Makes the same call from several threads at once. */
  List<Message> together(int count, Supplier<Message> call) {
    ExecutorService threads = Executors.newFixedThreadPool(count);
    try {
      List<CompletableFuture<Message>> calls =
          Stream.generate(() -> CompletableFuture.supplyAsync(call, threads)).limit(count).toList();
      return calls.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException failure) {
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } finally {
      threads.shutdown();
    }
  }

  Message saw(Message message) {
    trail.add(message.toString());
    return message;
  }

  /** What came, in order, with each run of equal messages counted. */
  String trail() {
    StringJoiner text = new StringJoiner(", ");
    int run = 1;
    for (int i = 0; i < trail.size(); i++) {
      if (i + 1 < trail.size() && trail.get(i).equals(trail.get(i + 1))) {
        run++;
      } else {
        text.add(trail.get(i) + (run > 1 ? " x" + run : ""));
        run = 1;
      }
    }
    return text.toString();
  }

  private TestPayment payment(Purchase purchase) {
    return new TestPayment(this, purchase, inbox.open(purchase));
  }

  private Money amount() {
    return Money.of(Integer.toString(TestPayment.VALUE), target.currency().getCurrencyCode());
  }

  private PaymentMethod offered(PaymentMethod.Kind kind, String description) {
    Stream<PaymentMethod> listed =
        manifest
            .json()
            .path("paymentMethods")
            .valueStream()
            .map(method -> new PaymentMethod(method.path("name").asText("")))
            .filter(method -> !method.name().isEmpty());
    return Stream.concat(target.methods().stream(), listed)
        .filter(method -> method.kind() == kind)
        .findFirst()
        .orElseThrow(
            () ->
                new Skipped(
                    "the manifest lists no " + description + " method; name one with --method"));
  }
}
