package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Money;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** VTEX's Gateway: makes up payments, and records the callbacks that come for them. */
public final class GatewaySimulator implements AutoCloseable {
  /** The keys that a connector must send with its callbacks. */
  public static final String APP_KEY = "vtexappkey-sandbox";

  public static final String APP_TOKEN = "sandbox-gateway-token-5e19c7";

  /** A tunnel in front of the server may leave its own base path on. */
  private static final Pattern CALLBACK =
      Pattern.compile(".*/api/pvt/payment-provider/transactions/[^/]+/payments/([^/]+)/callback");

  private static final int KEPT_PER_PAYMENT = 50;

  private final Map<String, List<WireRequest>> callbacks = new ConcurrentHashMap<>();
  private final Map<String, ObjectNode> ids = new ConcurrentHashMap<>();
  private final WireClient client;

  /**
   * Null where it plays the homologation suite, which has no Secure Proxy and no partner's keys.
   */
  private final @Nullable ProxySimulator proxy;

  private final Faults faults;
  private final BiConsumer<String, JsonNode> listener;
  private final WireServer server;
  private final String url;
  private volatile BiConsumer<String, WireRequest> watcher = (paymentId, request) -> {};

  /**
   * @param listener hears each answer to a Create and each callback, with the payment's id
   */
  public GatewaySimulator(
      Loopback loopback,
      ProxySimulator proxy,
      Faults faults,
      BiConsumer<String, JsonNode> listener) {
    this.client = loopback.client();
    this.proxy = proxy;
    this.faults = faults;
    this.listener = listener;
    this.server = loopback.serve(this::answer);
    this.url = server.url();
  }

  private GatewaySimulator(WireClient client, InetSocketAddress address, @Nullable URI publicUrl) {
    this.client = client;
    this.proxy = null;
    this.faults = new Faults();
    this.listener = (paymentId, answer) -> {};
    this.server = WireServer.plain(address, this::answer);
    this.url = publicUrl == null ? server.url() : publicUrl.toString().replaceAll("/+$", "");
  }

  /**
   * The Gateway as VTEX's homologation suite plays it, for any connector: requests are marked as
   * the suite's, cards travel in the clear, and callbacks need no keys.
   *
   * @param address where it takes callbacks, over plain HTTP
   * @param publicUrl where the connector reaches that address, such as a tunnel's URL
   */
  public static GatewaySimulator asTestSuite(
      WireClient client, InetSocketAddress address, @Nullable URI publicUrl) {
    return new GatewaySimulator(client, address, publicUrl);
  }

  public String url() {
    return url;
  }

  public Faults faults() {
    return faults;
  }

  /** Shows each request to a payment's callback path, with the payment's id, before any check. */
  public void watch(BiConsumer<String, WireRequest> observer) {
    watcher = observer;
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
    if (proxy == null) {
      CreateRequests.putInTheClear(card, purchase.request());
    } else {
      proxy.tokenize(purchase.paymentId(), card, purchase.request());
    }
    return purchase;
  }

  public Purchase pix(String reais) {
    return purchase("Pix", Money.of(reais, "BRL"));
  }

  /** A payment with no card, by any method. */
  public Purchase purchase(String method, Money amount) {
    return new Purchase(
        CreateRequests.of(url, isTestSuite() ? "conformance" : Sandbox.MERCHANT, method, amount));
  }

  /** Calls the connector at this URL as the merchant with these keys. */
  public GatewayClient connect(String connectorUrl, String appKey, String appToken) {
    return connect(connectorUrl, "X-VTEX-API-", appKey, appToken);
  }

  /**
   * @param prefix of the keys' headers: X-VTEX-API- or X-PROVIDER-API-
   */
  public GatewayClient connect(String connectorUrl, String prefix, String appKey, String appToken) {
    Map<String, String> keys = Map.of(prefix + "AppKey", appKey, prefix + "AppToken", appToken);
    return new GatewayClient(this, connectorUrl, keys, Duration.ofSeconds(20));
  }

  /** The first 50 callbacks that were accepted for a payment, oldest first. */
  public List<WireRequest> callbacks(String paymentId) {
    return List.copyOf(callbacks.getOrDefault(paymentId, List.of()));
  }

  @Override
  public void close() {
    server.close();
  }

  Mono<WireResponse> send(WireRequest request, Duration limit) {
    return client.send(
        isTestSuite() ? request.with("X-VTEX-API-Is-TestSuite", "true") : request, limit);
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

  private boolean isTestSuite() {
    return proxy == null;
  }

  private Mono<WireResponse> answer(WireRequest request) {
    Matcher route = CALLBACK.matcher(request.path());
    if (!route.matches()) {
      return Mono.just(WireResponse.plain(404, "No such route."));
    }
    String paymentId = route.group(1);
    watcher.accept(paymentId, request);
    if (!request.method().equals("POST")) {
      return Mono.just(WireResponse.plain(404, "No such route."));
    }
    if (!request.query().containsKey("X-VTEX-signature")
        || !(isTestSuite() || hasPartnerKeys(request))) {
      return Mono.just(
          WireResponse.plain(401, "A callback needs the partner's keys and the URL's signature."));
    }
    return faults.pass(
        paymentId, CallKind.CALLBACK, request, Mono.fromSupplier(() -> accept(paymentId, request)));
  }

  private static boolean hasPartnerKeys(WireRequest request) {
    return request.header("X-VTEX-API-AppKey").equals(APP_KEY)
        && request.header("X-VTEX-API-AppToken").equals(APP_TOKEN);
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
