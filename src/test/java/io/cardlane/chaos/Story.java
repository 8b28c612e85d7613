package io.cardlane.chaos;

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
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** One payment as the Gateway lives it: what it asks for, how it retries, and what it was told. */
final class Story implements Runnable {
  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final Set<String> FINAL = Set.of("approved", "denied");

  final Purchase purchase;
  final long amount;
  final List<String> log = new CopyOnWriteArrayList<>();
  final Set<String> verdicts = ConcurrentHashMap.newKeySet();
  final AtomicLong refunded = new AtomicLong();
  final AtomicInteger requests = new AtomicInteger();
  final AtomicInteger operations = new AtomicInteger();
  volatile long settled;
  volatile boolean cancelled;

  /** Why the Gateway never got what it asked for; null if it did. */
  volatile String unfinished = "it is still running";

  private final Sandbox sandbox;
  private final Cluster cluster;
  private final Random random;
  private final boolean pix;
  private long deadline;

  Story(Sandbox sandbox, Cluster cluster, long seed) {
    this.sandbox = sandbox;
    this.cluster = cluster;
    this.random = new Random(seed);
    this.amount = 1000 + random.nextInt(90_000);
    this.pix = chance(25);
    TestCard card = chance(10) ? TestCard.DECLINED : TestCard.VISA;
    this.purchase =
        pix ? sandbox.gateway().pix(reais(amount)) : sandbox.gateway().card(card, reais(amount));
  }

  boolean isPix() {
    return pix;
  }

  @Override
  public void run() {
    deadline = System.nanoTime() + PATIENCE.toNanos();
    try {
      if (chance(8)) {
        together(
            this::createOnce,
            () -> {
              pause(random.nextInt(40));
              cancel();
            });
      } else if (pix) {
        pix();
      } else {
        card();
      }
      unfinished = null;
    } catch (RuntimeException e) {
      unfinished = e.toString();
    }
  }

  /** Takes in the callbacks that have come. */
  boolean hasVerdict() {
    sandbox
        .gateway()
        .callbacks(purchase.paymentId())
        .forEach(callback -> hear(callback.json().path("status").asText()));
    return !verdicts.isEmpty();
  }

  private void card() {
    if (chance(15)) {
      together(this::createOnce, this::createOnce);
    } else {
      createOnce();
    }
    if (!hasVerdict() && chance(15)) {
      cancel();
      return;
    }
    awaitVerdict();
    int next = random.nextInt(100);
    if (verdicts.contains("denied") || next < 15) {
      cancel();
    } else if (next < 95) {
      settleAndRefund(chance(20) ? amount / 2 : amount);
    }
  }

  private void pix() {
    while (!createOnce().json().hasNonNull("paymentAppData") && !hasVerdict()) {
      backOff("a Pix code");
    }
    if (hasVerdict() || chance(15)) {
      cancel();
    } else if (chance(10)) {
      together(this::pay, this::cancel);
    } else {
      pay();
      awaitVerdict();
      if (verdicts.contains("denied") || chance(10)) {
        cancel();
      } else {
        settleAndRefund(amount);
      }
    }
  }

  private void pay() {
    note("the shopper pays: " + sandbox.pix().pay(purchase.paymentId()).block());
  }

  /** Some payments wait for the callback, and the others repeat the Create, as the Gateway does. */
  private void awaitVerdict() {
    int waitsPerRepeat = chance(50) ? 1 : 6;
    for (int waits = 1; !hasVerdict(); waits++) {
      backOff("a final status");
      if (waits % waitsPerRepeat == 0 && !hasVerdict()) {
        createOnce();
      }
    }
  }

  /** The two refunds differ: equal ones under new ids cannot be told from a retry after a kill. */
  private void settleAndRefund(long value) {
    operate("settle", (gateway, id) -> gateway.settle(purchase, id, reais(value)), value);
    settled = value;
    long first = value / 3;
    long second = chance(50) ? value - first : value / 4;
    int refunds = random.nextInt(100);
    if (refunds < 10) {
      together(() -> refund(first), () -> refund(second));
    } else if (refunds < 45) {
      refund(first);
      if (refunds < 25) {
        refund(second);
      }
    }
  }

  private void refund(long value) {
    operate("refund", (gateway, id) -> gateway.refund(purchase, id, reais(value)), value);
    refunded.addAndGet(value);
  }

  private void cancel() {
    operate("cancel", (gateway, id) -> gateway.cancel(purchase, id), 0);
    cancelled = true;
  }

  private WireResponse createOnce() {
    WireResponse answer = call("create", chance(3), gateway -> gateway.create(purchase));
    if (answer.status() == 200) {
      hear(answer.text("status"));
    }
    return answer;
  }

  /**
   * Retries until it succeeds, one time in four under a new requestId. After hanging up it keeps
   * the id: the answer may have been written as it left, and a new id would then be a new request.
   */
  private void operate(
      String kind, BiFunction<GatewayClient, String, Mono<WireResponse>> request, long value) {
    String id = newId();
    boolean hungUp = false;
    while (true) {
      boolean hangsUp = chance(3);
      hungUp |= hangsUp;
      String sent = id;
      WireResponse answer =
          call(
              kind + " " + reais(value) + " " + id,
              hangsUp,
              gateway -> request.apply(gateway, sent));
      if (answer.status() == 200) {
        if (value > 0
            && answer.json().path("value").decimalValue().movePointRight(2).longValue() != value) {
          throw new IllegalStateException("the " + kind + " was answered with another value");
        }
        operations.incrementAndGet();
        return;
      }
      if (answer.status() != 500 && answer.status() != 0) {
        throw new IllegalStateException("the " + kind + " was refused with " + answer.status());
      }
      backOff("the " + kind);
      id = !hungUp && chance(25) ? newId() : id;
    }
  }

  /** Status 0 stands for no answer. */
  private WireResponse call(
      String what, boolean hangsUp, Function<GatewayClient, Mono<WireResponse>> request) {
    return cluster.request(() -> send(what, hangsUp, request));
  }

  private WireResponse send(
      String what, boolean hangsUp, Function<GatewayClient, Mono<WireResponse>> request) {
    String url = cluster.anyUrl().orElse(null);
    if (url == null) {
      return WireResponse.RESET;
    }
    requests.incrementAndGet();
    note(what + " to " + url);
    GatewayClient gateway =
        sandbox
            .connect(url)
            .waiting(Duration.ofMillis(hangsUp ? 20 + random.nextInt(200) : 60_000));
    WireResponse answer =
        request
            .apply(gateway)
            .onErrorResume(e -> Mono.just(WireResponse.plain(0, e.getClass().getSimpleName())))
            .block();
    note(
        what
            + ": "
            + answer.status()
            + " "
            + (answer.status() == 0
                ? answer.body()
                : answer.text("status") + " " + answer.text("code")));
    return answer;
  }

  private void hear(String status) {
    if (FINAL.contains(status) && verdicts.add(status)) {
      note("is told: " + status);
    }
  }

  private void backOff(String awaited) {
    if (System.nanoTime() - deadline > 0) {
      throw new IllegalStateException("gave up waiting for " + awaited);
    }
    pause(300 + random.nextInt(700));
  }

  private void note(String text) {
    log.add(Instant.now() + " " + text);
  }

  private boolean chance(int percent) {
    return random.nextInt(100) < percent;
  }

  private String newId() {
    return HexFormat.of().toHexDigits(random.nextLong());
  }

  private static void together(Runnable one, Runnable other) {
    CompletableFuture<Void> beside =
        CompletableFuture.runAsync(one, task -> new Thread(task).start());
    other.run();
    beside.join();
  }

  private static void pause(int millis) {
    LockSupport.parkNanos(millis * 1_000_000L);
  }

  private static String reais(long centavos) {
    return BigDecimal.valueOf(centavos, 2).toPlainString();
  }
}
