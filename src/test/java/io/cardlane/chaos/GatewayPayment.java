package io.cardlane.chaos;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** One payment at the Gateway: how it asks and retries, and what it was told. */
final class GatewayPayment {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  /** Shorter than a pause, so that the Gateway tries another node while one is stopped. */
  private static final Duration ANSWER_LIMIT = Cluster.ANSWER_BUDGET.multipliedBy(3);

  private static final WireResponse HUNG_UP = WireResponse.plain(0, "hung up");

  final Mode mode;
  final boolean pix;
  final long amount;
  final Told told;
  final List<String> log = new CopyOnWriteArrayList<>();
  final AtomicInteger requests = new AtomicInteger();
  final AtomicInteger operations = new AtomicInteger();

  /** Why the Gateway never got what it asked for; null if it did. */
  volatile String unfinished = "it is still running";

  private final Sandbox sandbox;
  private final Cluster cluster;
  private final Random random;
  private final Purchase purchase;
  private final long deadline = System.nanoTime() + PATIENCE.toNanos();

  /**
   * @param card null for a Pix
   */
  GatewayPayment(
      Sandbox sandbox, Cluster cluster, Random random, Mode mode, TestCard card, long amount) {
    this.sandbox = sandbox;
    this.cluster = cluster;
    this.random = random;
    this.mode = mode;
    this.pix = card == null;
    this.amount = amount;
    this.told = new Told(mode, pix, amount);
    this.purchase =
        pix ? sandbox.gateway().pix(reais(amount)) : sandbox.gateway().card(card, reais(amount));
  }

  String id() {
    return purchase.paymentId();
  }

  PaymentKey key() {
    return new PaymentKey(mode.merchant(), id());
  }

  /** Makes the requests, and keeps why if they could not all be made. */
  void play(Runnable steps) {
    try {
      steps.run();
      unfinished = null;
    } catch (RuntimeException e) {
      unfinished = e.toString();
    }
  }

  WireResponse createOnce() {
    WireResponse answer = call("create", chance(3), gateway -> gateway.create(purchase));
    if (answer.status() == 200) {
      hear(answer.text("status"));
    }
    return answer;
  }

  /** Takes in the callbacks that have come. */
  boolean hasFinalStatus() {
    sandbox
        .gateway()
        .callbacks(id())
        .forEach(callback -> hear(callback.json().path("status").asText()));
    return told.isFinal();
  }

  /** Some payments wait for the callback, and the others repeat the Create, as the Gateway does. */
  void awaitFinalStatus() {
    int waitsPerRepeat = chance(50) ? 1 : 6;
    for (int waits = 1; !hasFinalStatus(); waits++) {
      backOff("a final status");
      if (waits % waitsPerRepeat == 0 && !hasFinalStatus()) {
        createOnce();
      }
    }
  }

  void payPix() {
    note("the shopper pays: " + sandbox.pix().pay(id()).block());
  }

  void settle(long value) {
    told.addSettled(
        valueOf(
            operate("settle " + value, (gateway, id) -> gateway.settle(purchase, id, reais(value))),
            value));
  }

  void refund(long value) {
    told.addRefunded(
        valueOf(
            operate("refund " + value, (gateway, id) -> gateway.refund(purchase, id, reais(value))),
            value));
  }

  void cancel(long value) {
    operate("cancel " + value, (gateway, id) -> gateway.cancel(purchase, id, value));
    told.addCancelled(value);
  }

  /** The whole amount, named or not. */
  void cancel() {
    if (chance(50)) {
      cancel(amount);
    } else {
      operate("cancel", (gateway, id) -> gateway.cancel(purchase, id));
      told.addCancelled(amount);
    }
  }

  void backOff(String awaited) {
    if (System.nanoTime() - deadline > 0) {
      throw new IllegalStateException("gave up waiting for " + awaited);
    }
    LockSupport.parkNanos(Duration.ofMillis(300 + random.nextInt(700)).toNanos());
  }

  boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  @Override
  public String toString() {
    return purchase + (pix ? " by Pix" : " by card") + " in " + mode.merchant() + " mode";
  }

  /**
   * Retries until it succeeds, one time in four under a new requestId. After hanging up it keeps
   * the id: the answer may have been written as it left, and a new id would then be a new request.
   */
  private WireResponse operate(
      String what, BiFunction<GatewayClient, String, Mono<WireResponse>> request) {
    String id = newId();
    boolean hungUp = false;
    while (true) {
      String sent = id;
      WireResponse answer =
          call(what + " " + id, chance(3), gateway -> request.apply(gateway, sent));
      if (answer.status() == 200) {
        operations.incrementAndGet();
        return answer;
      }
      if (answer.status() != 500 && answer.status() != 0) {
        throw new IllegalStateException(what + " was refused with " + answer.status());
      }
      backOff(what);
      hungUp |= answer.equals(HUNG_UP);
      id = !hungUp && chance(25) ? newId() : id;
    }
  }

  /** Status 0 stands for no answer. */
  private WireResponse call(
      String what, boolean impatient, Function<GatewayClient, Mono<WireResponse>> request) {
    Duration limit = impatient ? Duration.ofMillis(20 + random.nextInt(200)) : ANSWER_LIMIT;
    return cluster.request(
        () ->
            cluster
                .anyUrl()
                .map(url -> send(what, url, limit, request))
                .orElse(WireResponse.RESET));
  }

  private WireResponse send(
      String what,
      String url,
      Duration limit,
      Function<GatewayClient, Mono<WireResponse>> request) {
    requests.incrementAndGet();
    note(what + " to " + url);
    WireResponse answer =
        request
            .apply(sandbox.connect(url, mode.merchant()).waiting(limit))
            .onErrorReturn(TimeoutException.class, HUNG_UP)
            .onErrorResume(e -> Mono.just(WireResponse.plain(0, e.getClass().getSimpleName())))
            .block();
    String said =
        answer.status() == 0 ? answer.body() : answer.text("status") + " " + answer.text("code");
    note(what + ": " + answer.status() + " " + said);
    return answer;
  }

  private void hear(String status) {
    if (told.hear(status)) {
      note("is told: " + status);
    }
  }

  private void note(String text) {
    log.add(Instant.now() + " " + text);
  }

  private String newId() {
    return HexFormat.of().toHexDigits(random.nextLong());
  }

  /** The run's acquirers never give less than was asked, so no answer may. */
  private static long valueOf(WireResponse answer, long asked) {
    long value = answer.json().path("value").decimalValue().movePointRight(2).longValue();
    if (value != asked) {
      throw new IllegalStateException("asked for " + asked + " and was answered " + value);
    }
    return value;
  }

  private static String reais(long centavos) {
    return BigDecimal.valueOf(centavos, 2).toPlainString();
  }
}
