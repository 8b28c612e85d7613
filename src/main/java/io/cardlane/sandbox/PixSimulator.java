package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.PixDialect.Problem;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A Pix PSP that asks for a client certificate, keeps books and sends webhooks. */
public final class PixSimulator implements AutoCloseable {
  public static final String CLIENT_ID = "sandbox-pix-client";
  public static final String CLIENT_SECRET = "sandbox-pix-secret-4b70e2";
  public static final String KEY = "pix@livraria.example";

  private static final Pattern CHARGE = Pattern.compile("/v2/cob/([a-zA-Z0-9]{26,35})");
  private static final Pattern TRANSFER =
      Pattern.compile("/v2/pix/(\\w+)(?:/devolucao/([a-zA-Z0-9]{1,35}))?");

  /** Each charge by its txid, its end-to-end id and its copy-and-paste code. */
  private final Map<String, PixCharge> charges = new ConcurrentHashMap<>();

  private final Map<String, Set<PixCharge>> byPayment = new ConcurrentHashMap<>();
  private final Faults faults;
  private final Clock clock;
  private final WireClient client;
  private final OAuthServer oauth;
  private final WireServer server;
  private volatile PixDialect dialect = PixDialect.STANDARD;
  private volatile @Nullable Duration refundTime = Duration.ofMillis(100);
  private volatile UnaryOperator<String> webhookUrl = key -> "";

  PixSimulator(Loopback loopback, Faults faults, Clock clock) {
    this.faults = faults;
    this.clock = clock;
    this.client = loopback.client();
    this.oauth = new OAuthServer(clock, Duration.ofHours(1));
    oauth.register(CLIENT_ID, CLIENT_SECRET);
    this.server = loopback.serveMutualTls(this::answer);
  }

  public String apiUrl() {
    return server.url() + "/v2";
  }

  public String tokenUrl() {
    return server.url() + "/oauth/token";
  }

  public OAuthServer oauth() {
    return oauth;
  }

  public void down(boolean isDown) {
    server.down(isDown);
  }

  public PixDialect dialect() {
    return dialect;
  }

  public void speak(PixDialect spoken) {
    dialect = spoken;
  }

  /**
   * Where each webhook goes; "/pix" is added, as the standard says. None is sent until this is set.
   */
  public void sendWebhooksTo(Supplier<String> url) {
    sendWebhooksByKey(key -> url.get());
  }

  /** The same with a URL for each Pix key, as merchants register them. */
  public void sendWebhooksByKey(UnaryOperator<String> urlOfKey) {
    webhookUrl = urlOfKey;
  }

  /**
   * How long a refund stays in progress: 100 ms at first; null waits for {@link #finishRefunds}.
   */
  public void refundsTake(@Nullable Duration time) {
    refundTime = time;
  }

  /**
   * The shopper pays, and the webhook is sent. False if the payment has no charge that can be paid.
   */
  public Mono<Boolean> pay(String paymentId) {
    return Flux.defer(() -> Flux.fromIterable(chargesOf(paymentId)))
        .filter(PixCharge::pay)
        .next()
        .flatMap(charge -> announce(charge).thenReturn(true))
        .defaultIfEmpty(false);
  }

  public Mono<Void> finishRefunds(String paymentId, boolean succeed) {
    return Flux.defer(() -> Flux.fromIterable(chargesOf(paymentId)))
        .concatMap(charge -> finish(charge, succeed))
        .then();
  }

  /** The books of the charges that the connector has named to the Gateway for this payment. */
  public Books books(String paymentId) {
    return chargesOf(paymentId).stream().map(PixCharge::books).reduce(Books.EMPTY, Books::plus);
  }

  /** The sum of all books, which also shows a charge that no payment accounts for. */
  public Books total() {
    return charges.values().stream()
        .distinct()
        .map(PixCharge::books)
        .reduce(Books.EMPTY, Books::plus);
  }

  @Override
  public void close() {
    webhookUrl = key -> "";
    server.close();
  }

  /**
   * A PSP never learns VTEX's id, so charges are tied to it by what the connector tells the
   * Gateway.
   */
  void link(String paymentId, JsonNode answer) {
    JsonNode payload = WireResponse.parse(answer.at("/paymentAppData/payload").asText(""));
    for (JsonNode name :
        List.of(answer.path("tid"), answer.path("authorizationId"), payload.path("code"))) {
      PixCharge charge = charges.get(name.asText(""));
      if (charge != null) {
        charge.paymentId = paymentId;
        byPayment.computeIfAbsent(paymentId, key -> ConcurrentHashMap.newKeySet()).add(charge);
      }
    }
  }

  private Set<PixCharge> chargesOf(String paymentId) {
    return byPayment.getOrDefault(paymentId, Set.of());
  }

  private Mono<WireResponse> answer(WireRequest request) {
    if (request.path().equals("/oauth/token")) {
      return pass(
          null, CallKind.TOKEN, request, () -> oauth.issue(request, dialect.tokenFields(request)));
    }
    return oauth.admit(
        request,
        account -> {
          Matcher charge = CHARGE.matcher(request.path());
          if (charge.matches()) {
            return charge(account, charge.group(1), request);
          }
          Matcher transfer = TRANSFER.matcher(request.path());
          return transfer.matches()
              ? transfer(account, transfer.group(1), transfer.group(2), request)
              : Mono.just(dialect.report(Problem.NO_ROUTE));
        });
  }

  private Mono<WireResponse> charge(String account, String txid, WireRequest request) {
    PixCharge charge = find(account, txid);
    return switch (request.method()) {
      case "PUT" ->
          pass(charge, CallKind.AUTHORIZE, request, () -> create(account, txid, request.json()));
      case "GET" ->
          pass(
              charge,
              CallKind.LOOK_UP,
              request,
              () -> charge == null ? dialect.report(Problem.NO_CHARGE) : charge.describe(200));
      case "PATCH" ->
          pass(
              charge,
              CallKind.CANCEL,
              request,
              () ->
                  charge == null
                      ? dialect.report(Problem.NO_CHARGE)
                      : charge.remove(request.json(), dialect));
      default -> Mono.just(dialect.report(Problem.NO_ROUTE));
    };
  }

  private synchronized WireResponse create(String account, String txid, JsonNode body) {
    if (!(body instanceof ObjectNode terms)
        || PixCharge.centavos(body.at("/valor/original")) == 0
        || !body.path("calendario").isObject()
        || body.path("chave").asText("").isEmpty()) {
      return dialect.report(Problem.INVALID_CHARGE);
    }
    PixCharge earlier = charges.get(txid);
    if (earlier != null) {
      return earlier.client.equals(account)
          ? earlier.revise(terms, dialect)
          : dialect.report(Problem.DUPLICATE_CHARGE);
    }
    PixCharge charge = new PixCharge(account, txid, terms, clock);
    List.of(charge.endToEndId, charge.code, txid).forEach(name -> charges.put(name, charge));
    return charge.describe(201);
  }

  private Mono<WireResponse> transfer(
      String account, String endToEndId, @Nullable String refundId, WireRequest request) {
    PixCharge charge = find(account, endToEndId);
    if (charge == null || !charge.endToEndId.equals(endToEndId) || !charge.isPaid()) {
      return Mono.just(dialect.report(Problem.NO_PIX));
    }
    if (request.method().equals("GET")) {
      return pass(
          charge,
          CallKind.LOOK_UP,
          request,
          () ->
              refundId == null
                  ? WireResponse.of(200, charge.transfer())
                  : charge.describeRefund(refundId, dialect));
    }
    if (refundId == null || !request.method().equals("PUT")) {
      return Mono.just(dialect.report(Problem.NO_ROUTE));
    }
    return pass(
        charge,
        CallKind.REFUND,
        request,
        () -> {
          WireResponse reply = charge.refund(refundId, request.json().path("valor"), dialect);
          Duration time = refundTime;
          if (time != null && reply.status() == 201) {
            Mono.delay(time).then(finish(charge, true)).subscribe();
          }
          return reply;
        });
  }

  private Mono<Void> finish(PixCharge charge, boolean succeed) {
    return Mono.defer(() -> charge.finishRefunds(succeed) ? announce(charge) : Mono.empty());
  }

  /** One try, and a failure is ignored: a connector must not depend on webhooks. */
  private Mono<Void> announce(PixCharge charge) {
    String url = webhookUrl.apply(charge.key());
    if (url.isEmpty()) {
      return Mono.empty();
    }
    ObjectNode body = WireResponse.object();
    body.putArray("pix").add(charge.transfer());
    WireRequest webhook = WireRequest.post(url + "/pix", body);
    Duration limit = Duration.ofSeconds(20);
    return faults
        .pass(charge.paymentId, CallKind.WEBHOOK, webhook, client.send(webhook, limit))
        .timeout(limit)
        .onErrorComplete()
        .then();
  }

  private @Nullable PixCharge find(String account, String name) {
    PixCharge charge = charges.get(name);
    return charge != null && charge.client.equals(account) ? charge : null;
  }

  private Mono<WireResponse> pass(
      @Nullable PixCharge charge, CallKind kind, WireRequest request, Supplier<WireResponse> act) {
    return faults.pass(
        charge == null ? "" : charge.paymentId, kind, request, Mono.fromSupplier(act));
  }
}
