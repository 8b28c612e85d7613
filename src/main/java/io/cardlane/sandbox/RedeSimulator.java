package io.cardlane.sandbox;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/** A card acquirer that speaks e.Rede's version 2 and keeps books. */
public final class RedeSimulator implements AutoCloseable {
  public static final String CLIENT_ID = "20417";
  public static final String CLIENT_SECRET = "sandbox-rede-secret-83d1a6";

  /** The sandbox's proxy names the payment here, so that books can be read by VTEX's id. */
  static final String PAYMENT_HEADER = "X-Sandbox-Payment";

  private static final Pattern ROUTE =
      Pattern.compile("/erede/v2/transactions(?:/(\\w+)(/refunds)?)?");

  private record Rule(String field, boolean required, Pattern format, String code) {
    Rule(String field, boolean required, String format, String code) {
      this(field, required, Pattern.compile(format), code);
    }

    /** The format is held against the value as JSON, so it tells a number from a text. */
    boolean isBrokenBy(JsonNode request) {
      return request.hasNonNull(field)
          ? !format.matcher(request.get(field).toString()).matches()
          : required;
    }
  }

  private static final List<Rule> RULES =
      List.of(
          new Rule("reference", true, "\"[A-Za-z0-9]{1,16}\"", "40"),
          new Rule("amount", true, "\\d{1,10}", "71"),
          new Rule("installments", false, "[2-9]|1[0-2]", "50"),
          new Rule("kind", false, "\"(credit|debit)\"", "76"),
          new Rule("capture", false, "true|false", "158"),
          new Rule("cardNumber", true, "\"\\d{13,19}\"", "37"),
          new Rule("securityCode", false, "\"\\d{3,4}\"", "15"),
          new Rule("expirationMonth", true, "\"?(0?[1-9]|1[0-2])\"?", "33"),
          new Rule("expirationYear", true, "\"?(\\d{2}|\\d{4})\"?", "2"),
          new Rule("cardholderName", false, "\"(\\\\?.){0,30}\"", "55"),
          new Rule("softDescriptor", false, "\"(\\\\?.){0,18}\"", "31"));

  private record Reference(String client, String text) {}

  private final Map<String, RedeTransaction> byTid = new ConcurrentHashMap<>();
  private final Map<Reference, Deque<RedeTransaction>> byReference = new ConcurrentHashMap<>();
  private final Map<String, List<RedeTransaction>> byPayment = new ConcurrentHashMap<>();

  /** Also holds references whose authorisation met a fault before it reached the books. */
  private final Map<Reference, String> paymentIds = new ConcurrentHashMap<>();

  private final Faults faults;
  private final Clock clock;
  private final OAuthServer oauth;
  private final WireServer server;
  private final AtomicLong nextNsu =
      new AtomicLong(Long.parseLong(RandomIds.digits(8)) + 100_000_000);
  private volatile boolean defersRefunds;
  private volatile boolean acceptsRepeats;

  RedeSimulator(Loopback loopback, Faults faults, Clock clock) {
    this.faults = faults;
    this.clock = clock;
    this.oauth = new OAuthServer(clock, Duration.ofMinutes(24));
    oauth.register(CLIENT_ID, CLIENT_SECRET);
    this.server = loopback.serve(this::answer);
  }

  public String apiUrl() {
    return server.url() + "/erede";
  }

  public String tokenUrl() {
    return server.url() + "/oauth2/token";
  }

  public OAuthServer oauth() {
    return oauth;
  }

  public void down(boolean isDown) {
    server.down(isDown);
  }

  /** Whether refunds are only accepted (code 360), to wait for {@link #finishRefunds}. */
  public void deferRefunds(boolean defer) {
    defersRefunds = defer;
  }

  /**
   * Whether a repeated reference is charged again, as at acquirers with no guard. Rede itself
   * refuses it. Look-ups by that reference then show its transactions in turn.
   */
  public void acceptRepeats(boolean accept) {
    acceptsRepeats = accept;
  }

  public void finishRefunds(String paymentId, boolean succeed) {
    transactions(paymentId).forEach(transaction -> transaction.finishRefunds(succeed));
  }

  /** The merchant refunds in Rede's portal, of which no webhook tells. False if Rede refuses. */
  public boolean refundInThePortal(String paymentId, long centavos) {
    return transactions(paymentId).stream()
        .anyMatch(each -> each.refund(LongNode.valueOf(centavos), false).status() == 200);
  }

  /** As {@link #refundInThePortal}, for a capture. */
  public boolean captureInThePortal(String paymentId, long centavos) {
    return transactions(paymentId).stream()
        .anyMatch(each -> each.capture(LongNode.valueOf(centavos)).status() == 200);
  }

  public Books books(String paymentId) {
    return transactions(paymentId).stream()
        .map(RedeTransaction::books)
        .reduce(Books.EMPTY, Books::plus);
  }

  /** The sum of all books, which also shows a charge that no payment accounts for. */
  public Books total() {
    return byTid.values().stream().map(RedeTransaction::books).reduce(Books.EMPTY, Books::plus);
  }

  /** The bodies of the payment's authorisations that reached the books, card included. */
  public List<JsonNode> received(String paymentId) {
    return transactions(paymentId).stream().map(transaction -> transaction.received).toList();
  }

  @Override
  public void close() {
    server.close();
  }

  private List<RedeTransaction> transactions(String paymentId) {
    return byPayment.getOrDefault(paymentId, List.of());
  }

  private Mono<WireResponse> answer(WireRequest request) {
    if (request.path().equals("/oauth2/token")) {
      return pass("", CallKind.TOKEN, request, () -> oauth.issue(request, request.form()));
    }
    return oauth.admit(request, client -> route(client, request));
  }

  private Mono<WireResponse> route(String client, WireRequest request) {
    Matcher route = ROUTE.matcher(request.path());
    if (!route.matches()) {
      return Mono.just(WireResponse.plain(404, "No such route."));
    }
    boolean reads = request.method().equals("GET");
    if (!reads && !request.mediaType().equals(WireResponse.JSON)) {
      return Mono.just(RedeTransaction.refusal(415, "169", "Invalid content type."));
    }
    if (route.group(1) == null) {
      return reads ? lookUp(client, request) : authorize(client, request);
    }
    RedeTransaction found = byTid.get(route.group(1));
    if (found == null || !found.client.equals(client)) {
      return Mono.just(absent());
    }
    JsonNode amount = request.json().path("amount");
    return switch (request.method() + requireNonNullElse(route.group(2), "")) {
      case "GET" -> pass(found.paymentId, CallKind.LOOK_UP, request, found::describe);
      case "GET/refunds" -> pass(found.paymentId, CallKind.LOOK_UP, request, found::listRefunds);
      case "PUT" -> pass(found.paymentId, CallKind.CAPTURE, request, () -> found.capture(amount));
      case "POST/refunds" ->
          pass(
              found.paymentId,
              found.isCaptured() ? CallKind.REFUND : CallKind.CANCEL,
              request,
              () -> found.refund(amount, defersRefunds));
      default -> Mono.just(WireResponse.plain(405, "Method not allowed."));
    };
  }

  private Mono<WireResponse> lookUp(String client, WireRequest request) {
    Reference reference = new Reference(client, request.query().getOrDefault("reference", ""));
    return pass(
        paymentIds.getOrDefault(reference, ""),
        CallKind.LOOK_UP,
        request,
        () -> describeNext(reference));
  }

  private synchronized WireResponse describeNext(Reference reference) {
    Deque<RedeTransaction> found = byReference.get(reference);
    if (found == null) {
      return absent();
    }
    found.addLast(found.removeFirst());
    return found.getLast().describe();
  }

  private Mono<WireResponse> authorize(String client, WireRequest request) {
    JsonNode body = request.json();
    if (!request.method().equals("POST") || !body.isObject()) {
      return Mono.just(RedeTransaction.refusal(400, "167", "Invalid request JSON."));
    }
    String paymentId = request.header(PAYMENT_HEADER);
    Reference reference = new Reference(client, body.path("reference").asText());
    paymentIds.putIfAbsent(reference, paymentId);
    return pass(paymentId, CallKind.AUTHORIZE, request, () -> book(reference, paymentId, body));
  }

  private synchronized WireResponse book(Reference reference, String paymentId, JsonNode body) {
    for (Rule rule : RULES) {
      if (rule.isBrokenBy(body)) {
        return RedeTransaction.refusal(400, rule.code(), rule.field() + ": missing or invalid.");
      }
    }
    if (!acceptsRepeats && byReference.containsKey(reference)) {
      return RedeTransaction.refusal(422, "42", "Reference: Order number already exists.");
    }
    String nsu = Long.toString(nextNsu.getAndIncrement());
    RedeTransaction transaction =
        new RedeTransaction(reference.client(), paymentId, nsu, body, clock);
    byTid.put(transaction.tid, transaction);
    byReference.computeIfAbsent(reference, key -> new ArrayDeque<>()).addFirst(transaction);
    byPayment.computeIfAbsent(paymentId, key -> new CopyOnWriteArrayList<>()).add(transaction);
    return transaction.authorization();
  }

  private Mono<WireResponse> pass(
      String paymentId, CallKind kind, WireRequest request, Supplier<WireResponse> act) {
    return faults.pass(paymentId, kind, request, Mono.fromSupplier(act));
  }

  private static WireResponse absent() {
    return RedeTransaction.refusal(404, "78", "Transaction does not exist.");
  }
}
