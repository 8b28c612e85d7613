package io.cardlane.tools.conformance;

import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import java.util.stream.Stream;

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
  private final ConnectorClient connector;
  private final CallbackListener listener;
  private final Message manifest;
  private final List<String> trail = new CopyOnWriteArrayList<>();

  CaseRun(
      ConnectorUnderTest target,
      ConnectorClient connector,
      CallbackListener listener,
      Message manifest) {
    this.target = target;
    this.connector = connector;
    this.listener = listener;
    this.manifest = manifest;
  }

  ConnectorUnderTest target() {
    return target;
  }

  Message manifest() {
    return saw(manifest);
  }

  TestPayment card(SuiteCard card) {
    return new TestPayment(this, listener, offered(PaymentMethod.Kind.CREDIT, "credit card"), card);
  }

  TestPayment cardless(PaymentMethod.Kind kind, String description) {
    return new TestPayment(this, listener, offered(kind, description), null);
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

  Message post(String step, String path, String body) {
    return post(step, path, body, target.appToken());
  }

  Message post(String step, String path, String body, Secret appToken) {
    return saw(connector.post(step, path, body, appToken));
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
