package io.cardlane.tools.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A connector that keeps every rule but the one that it is told to break. */
final class SmallConnector implements AutoCloseable {
  enum Flaw {
    NONE,
    CARDS_ONLY,
    LABELS_ITS_OPTIONS,
    REFUND_HAS_NO_ID,
    APPROVES_EVERY_CARD,
    CANNOT_CANCEL,
    NEVER_CALLS_BACK,
    CALLS_BACK_APPROVED_ALWAYS,
    INVOICE_HAS_NO_URL,
    REDIRECT_URL_IS_RELATIVE,
    CHARGES_REPEATS,
    CHECKS_THEN_CHARGES,
    IGNORES_AMOUNT_OF_REPEAT,
    FORGETS_EARLY_CANCEL,
    FAILS_CANCEL_OF_DENIED,
    APPROVES_AFTER_CANCEL,
    CANCELS_SETTLED,
    SETTLES_REPEATS,
    SETTLES_ANY_AMOUNT,
    REFUNDS_REPEATS,
    KEYS_REFUNDS_BY_AMOUNT,
    CHECKS_THEN_REFUNDS,
    TAKES_ANY_TOKEN,
    CRASHES_ON_BAD_JSON,
    CALLBACK_OMITS_DELAYS,
    CALLS_BACK_BEFORE_ANSWERING,
    FORGETS_WHAT_IT_CALLED_BACK,
    DROPS_CALLBACK_QUERY,
    GIVES_UP_ON_CALLBACK,
    CALLS_BACK_AFTER_APPROVAL,
    HANGS,
    WRITES_ESCAPES
  }

  private record Answer(int status, ObjectNode body) {}

  private static final class Payment {
    final Map<String, String> operations = new HashMap<>();
    String tid = TestPayment.newId();
    String status = "";
    int value;
    int settled;
    int refunded;
  }

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT = HttpClient.newHttpClient();

  private final Map<String, Payment> payments = new ConcurrentHashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final CountDownLatch overlap = new CountDownLatch(2);
  private final CompletableFuture<Void> cancelAnswered = new CompletableFuture<>();
  private final HttpServer server;
  private final Flaw flaw;

  SmallConnector(Flaw flaw) throws IOException {
    this.flaw = flaw;
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/ppp", this::serve);
    server.setExecutor(threads);
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/ppp/";
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void serve(HttpExchange exchange) throws IOException {
    CompletableFuture<Void> answered = new CompletableFuture<>();
    try (exchange) {
      Answer answer = answer(exchange, answered);
      byte[] body = answer.body().toString().getBytes(UTF_8);
      exchange.sendResponseHeaders(answer.status(), body.length);
      exchange.getResponseBody().write(body);
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
    answered.complete(null);
  }

  private Answer answer(HttpExchange exchange, CompletableFuture<Void> answered)
      throws InterruptedException {
    String path = exchange.getRequestURI().getPath();
    if (path.equals("/ppp/manifest")) {
      return manifest();
    }
    if (!"true".equals(exchange.getRequestHeaders().getFirst("X-VTEX-API-Is-TestSuite"))
        || (flaw != Flaw.TAKES_ANY_TOKEN
            && !"token".equals(exchange.getRequestHeaders().getFirst("X-VTEX-API-AppToken")))) {
      return error(401);
    }
    JsonNode request;
    try {
      request = JSON.readTree(exchange.getRequestBody());
    } catch (IOException malformed) {
      return error(flaw == Flaw.CRASHES_ON_BAD_JSON ? 500 : 400);
    }
    Payment payment =
        payments.computeIfAbsent(request.path("paymentId").asText(), id -> new Payment());
    String route = path.substring(path.lastIndexOf('/') + 1);
    if (route.equals("payments")) {
      return create(payment, request, answered);
    }
    if (route.equals("cancellations")) {
      answered.thenRun(() -> cancelAnswered.complete(null));
    }
    boolean fits = payment.refunded + request.path("value").asInt() <= payment.settled;
    if (route.equals("refunds") && flaw == Flaw.CHECKS_THEN_REFUNDS) {
      awaitOverlap();
    }
    synchronized (payment) {
      return switch (route) {
        case "settlements" -> settle(payment, request);
        case "refunds" -> refund(payment, request, fits && flaw == Flaw.CHECKS_THEN_REFUNDS);
        default -> cancel(payment, request);
      };
    }
  }

  private Answer manifest() {
    ObjectNode manifest = JSON.createObjectNode();
    ArrayNode methods = manifest.putArray("paymentMethods");
    (flaw == Flaw.CARDS_ONLY ? List.of("Visa") : List.of("Visa", "BankInvoice", "Promissories"))
        .forEach(name -> methods.addObject().put("name", name).put("allowsSplit", "disabled"));
    manifest
        .putArray("customFields")
        .addObject()
        .putArray("options")
        .addObject()
        .put(flaw == Flaw.LABELS_ITS_OPTIONS ? "label" : "text", "Live")
        .put("value", "1");
    return new Answer(200, manifest);
  }

  private Answer create(Payment payment, JsonNode request, CompletableFuture<Void> answered)
      throws InterruptedException {
    boolean seemedNew = payment.status.isEmpty();
    if (flaw == Flaw.HANGS) {
      new CountDownLatch(1).await();
    } else if (flaw == Flaw.CHECKS_THEN_CHARGES) {
      awaitOverlap();
    }
    synchronized (payment) {
      if (payment.status.isEmpty()
          || flaw == Flaw.CHARGES_REPEATS
          || (flaw == Flaw.CHECKS_THEN_CHARGES && seemedNew)) {
        charge(payment, request, answered);
      } else if (payment.value != 0
          && payment.value != request.path("value").asInt()
          && flaw != Flaw.IGNORES_AMOUNT_OF_REPEAT) {
        return error(400);
      }
      return new Answer(200, state(payment, request, payment.status));
    }
  }

  private void charge(Payment payment, JsonNode request, CompletableFuture<Void> answered)
      throws InterruptedException {
    String card = request.at("/card/number").asText("");
    payment.tid = TestPayment.newId();
    payment.value = request.path("value").asInt();
    if (card.startsWith("4444")) {
      payment.status =
          card.endsWith("1") || flaw == Flaw.APPROVES_EVERY_CARD
              ? "approved"
              : flaw == Flaw.WRITES_ESCAPES ? "\u001b[2J<&\"\n" : "denied";
      if (flaw == Flaw.CALLS_BACK_AFTER_APPROVAL) {
        threads.execute(() -> callBack(request, state(payment, request, "approved")));
      }
      return;
    }
    payment.status = "undefined";
    String result =
        card.endsWith("5") && flaw != Flaw.CALLS_BACK_APPROVED_ALWAYS ? "denied" : "approved";
    if (flaw == Flaw.CALLS_BACK_BEFORE_ANSWERING) {
      callBack(request, state(payment, request, result));
      Thread.sleep(300);
    } else if (flaw != Flaw.NEVER_CALLS_BACK) {
      // Counted from the answer, so that a slow machine cannot change the order of the two.
      (flaw == Flaw.APPROVES_AFTER_CANCEL ? cancelAnswered : answered)
          .thenRunAsync(
              () -> finish(payment, request, result),
              CompletableFuture.delayedExecutor(500, TimeUnit.MILLISECONDS, threads));
    }
  }

  private void finish(Payment payment, JsonNode request, String result) {
    synchronized (payment) {
      if (!payment.status.equals("undefined") && flaw != Flaw.APPROVES_AFTER_CANCEL) {
        return;
      }
      if (flaw != Flaw.FORGETS_WHAT_IT_CALLED_BACK) {
        payment.status = result;
      }
      ObjectNode state = state(payment, request, result);
      if (flaw == Flaw.CALLBACK_OMITS_DELAYS) {
        state.remove(TestPayment.DELAYS);
      }
      if (callBack(request, state) != 200 && flaw != Flaw.GIVES_UP_ON_CALLBACK) {
        callBack(request, state);
      }
    }
  }

  private int callBack(JsonNode request, ObjectNode state) {
    String url = request.path("callbackUrl").asText();
    HttpRequest.Builder post =
        HttpRequest.newBuilder(
            URI.create(flaw == Flaw.DROPS_CALLBACK_QUERY ? url.replaceAll("&.*", "") : url));
    return CLIENT
        .sendAsync(
            post.version(HttpClient.Version.HTTP_1_1)
                .POST(HttpRequest.BodyPublishers.ofString(state.toString()))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .thenApply(HttpResponse::statusCode)
        .exceptionally(gone -> 0)
        .join();
  }

  private ObjectNode state(Payment payment, JsonNode request, String status) {
    ObjectNode state =
        JSON.createObjectNode()
            .put("paymentId", request.path("paymentId").asText())
            .put("status", status)
            .put("tid", payment.tid)
            .put("authorizationId", status.equals("approved") ? payment.tid : null);
    TestPayment.DELAYS.forEach(delay -> state.put(delay, 3600));
    return state.put(
        "paymentUrl",
        flaw == Flaw.INVOICE_HAS_NO_URL
            ? null
            : flaw == Flaw.REDIRECT_URL_IS_RELATIVE ? "/pay" : "https://pay.example/1");
  }

  private Answer settle(Payment payment, JsonNode request) {
    String key =
        flaw == Flaw.SETTLES_REPEATS ? TestPayment.newId() : request.path("requestId").asText();
    if (request.path("value").asInt() > payment.value && flaw != Flaw.SETTLES_ANY_AMOUNT) {
      return error(500);
    }
    payment.settled = request.path("value").asInt();
    return done(
        request,
        "settleId",
        payment.operations.computeIfAbsent(key, unused -> TestPayment.newId()));
  }

  private Answer refund(Payment payment, JsonNode request, boolean checkedAlready) {
    String key =
        flaw == Flaw.REFUNDS_REPEATS
            ? TestPayment.newId()
            : request.path(flaw == Flaw.KEYS_REFUNDS_BY_AMOUNT ? "value" : "requestId").asText();
    if (!payment.operations.containsKey(key)) {
      if (!checkedAlready && payment.refunded + request.path("value").asInt() > payment.settled) {
        return error(500);
      }
      payment.refunded += request.path("value").asInt();
      payment.operations.put(key, TestPayment.newId());
    }
    return done(
        request, "refundId", flaw == Flaw.REFUND_HAS_NO_ID ? null : payment.operations.get(key));
  }

  private Answer cancel(Payment payment, JsonNode request) {
    if (flaw == Flaw.CANNOT_CANCEL
        || (payment.settled > 0 && flaw != Flaw.CANCELS_SETTLED)
        || (payment.status.equals("denied") && flaw == Flaw.FAILS_CANCEL_OF_DENIED)) {
      return error(501);
    }
    if (flaw != Flaw.FORGETS_EARLY_CANCEL) {
      payment.status = "denied";
    }
    return done(request, "cancellationId", TestPayment.newId());
  }

  /** Holds a request until a second one has passed the same check. */
  private void awaitOverlap() throws InterruptedException {
    overlap.countDown();
    overlap.await();
  }

  private static Answer done(JsonNode request, String field, String id) {
    return new Answer(
        200, ((ObjectNode) request).retain("paymentId", "requestId", "value").put(field, id));
  }

  private static Answer error(int status) {
    return new Answer(status, JSON.createObjectNode().put("code", "refused"));
  }
}
