package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Money;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/** VTEX's Gateway: makes up payments, and records the callbacks that come for them. */
public final class GatewaySimulator implements AutoCloseable {
  /** The keys that a connector must send with its callbacks. */
  public static final String APP_KEY = "vtexappkey-sandbox";

  public static final String APP_TOKEN = "sandbox-gateway-token-5e19c7";

  private static final Pattern CALLBACK =
      Pattern.compile("/api/pvt/payment-provider/transactions/[^/]+/payments/([^/]+)/callback");
  private static final int KEPT_PER_PAYMENT = 50;

  private final Map<String, List<WireRequest>> callbacks = new ConcurrentHashMap<>();
  private final Map<String, ObjectNode> ids = new ConcurrentHashMap<>();
  private final Loopback loopback;
  private final ProxySimulator proxy;
  private final Faults faults;
  private final BiConsumer<String, JsonNode> listener;
  private final WireServer server;

  /**
   * @param listener hears each answer to a Create and each callback, with the payment's id
   */
  public GatewaySimulator(
      Loopback loopback,
      ProxySimulator proxy,
      Faults faults,
      BiConsumer<String, JsonNode> listener) {
    this.loopback = loopback;
    this.proxy = proxy;
    this.faults = faults;
    this.listener = listener;
    this.server = loopback.serve(this::answer);
  }

  public String url() {
    return server.url();
  }

  public void down(boolean isDown) {
    server.down(isDown);
  }

  /** A card payment in reais, such as "49.90". */
  public Purchase card(TestCard card, String reais) {
    return card(card, Money.of(reais, "BRL"));
  }

  public Purchase card(TestCard card, Money amount) {
    Purchase purchase = purchase(card.brand(), amount);
    proxy.tokenize(purchase.paymentId(), card, purchase.request());
    return purchase;
  }

  public Purchase pix(String reais) {
    return purchase("Pix", Money.of(reais, "BRL"));
  }

  /** A payment with no card, by any method. */
  public Purchase purchase(String method, Money amount) {
    return new Purchase(CreateRequests.of(url(), method, amount));
  }

  /** Calls the connector at this URL as the merchant with these keys. */
  public GatewayClient connect(String connectorUrl, String appKey, String appToken) {
    return new GatewayClient(
        this, loopback.client(), connectorUrl, appKey, appToken, Duration.ofSeconds(20));
  }

  /** The first 50 callbacks that were accepted for a payment, oldest first. */
  public List<WireRequest> callbacks(String paymentId) {
    return List.copyOf(callbacks.getOrDefault(paymentId, List.of()));
  }

  @Override
  public void close() {
    server.close();
  }

  /** Keeps the ids in an answer, which later requests for the payment repeat. */
  void remember(String paymentId, JsonNode answer) {
    ids.compute(
        paymentId,
        (key, known) -> {
          ObjectNode now = known == null ? WireResponse.object() : known.deepCopy();
          for (String name : List.of("authorizationId", "tid", "nsu", "settleId")) {
            if (answer.hasNonNull(name)) {
              now.set(name, answer.get(name));
            }
          }
          return now;
        });
    listener.accept(paymentId, answer);
  }

  ObjectNode ids(String paymentId) {
    return ids.getOrDefault(paymentId, WireResponse.object()).deepCopy();
  }

  private Mono<WireResponse> answer(WireRequest request) {
    Matcher route = CALLBACK.matcher(request.path());
    if (!route.matches() || !request.method().equals("POST")) {
      return Mono.just(WireResponse.plain(404, "No such route."));
    }
    if (!request.header("X-VTEX-API-AppKey").equals(APP_KEY)
        || !request.header("X-VTEX-API-AppToken").equals(APP_TOKEN)
        || !request.query().containsKey("X-VTEX-signature")) {
      return Mono.just(
          WireResponse.plain(401, "A callback needs the partner's keys and the URL's signature."));
    }
    String paymentId = route.group(1);
    return faults.pass(
        paymentId, CallKind.CALLBACK, request, Mono.fromSupplier(() -> accept(paymentId, request)));
  }

  private WireResponse accept(String paymentId, WireRequest callback) {
    remember(paymentId, callback.json());
    List<WireRequest> kept =
        callbacks.computeIfAbsent(paymentId, key -> new CopyOnWriteArrayList<>());
    if (kept.size() < KEPT_PER_PAYMENT) {
      kept.add(callback);
    }
    return WireResponse.of(200, WireResponse.object());
  }
}
