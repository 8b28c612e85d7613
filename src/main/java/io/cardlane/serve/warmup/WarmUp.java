package io.cardlane.serve.warmup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.protocol.ManifestSettings;
import io.cardlane.yaml.TextFile;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Flux;

/** Takes made-up card payments while the rest starts. Once is enough for a JVM. */
public final class WarmUp {
  static final int PAYMENTS = 20;

  private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(5);
  private static final AtomicBoolean BEGUN = new AtomicBoolean();
  private static final CompletableFuture<Boolean> ENDED = new CompletableFuture<>();

  private WarmUp() {}

  /** Returns at once. A failure is logged, and stops no start. */
  public static void begin(PaymentSettings rules, ManifestSettings manifest) {
    if (!BEGUN.getAndSet(true)) {
      Thread thread = new Thread(() -> runAndLog(rules, manifest), "warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  /** Blocks until it has ended, or a slow start would be worse than slow payments. */
  public static void await() {
    ENDED.completeOnTimeout(false, LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS).join();
  }

  /** Returns how many payments went the whole way, to the acquirer's stand-in and back. */
  static int run(PaymentSettings rules, ManifestSettings manifest) {
    try (WarmUpPeer peer = new WarmUpPeer();
        ThrowawayConnector connector = new ThrowawayConnector(rules, manifest, peer)) {
      byte[] create =
          TextFile.bundled(WarmUp.class, "create.json")
              .replace("{peer}", peer.url())
              .getBytes(UTF_8);
      Flux<Boolean> answers =
          Flux.range(0, PAYMENTS).concatMap(each -> connector.create(create)).takeWhile(ok -> ok);
      return Math.min(requireNonNull(answers.count().block()).intValue(), peer.calls());
    }
  }

  private static void runAndLog(PaymentSettings rules, ManifestSettings manifest) {
    try {
      LOG.debug("Warmed up on {} made-up payments", run(rules, manifest));
    } catch (RuntimeException failure) {
      LOG.warn("The warm-up failed, so the first payments will be slower", failure);
    } finally {
      ENDED.complete(true);
    }
  }
}
