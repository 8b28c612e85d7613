package io.cardlane.payment;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.UnreadablePaymentException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.util.retry.Retry;

/** Runs work that must not end with the request that began it, and knows when none is left. */
final class BackgroundWork {
  private static final Logger LOG = LoggerFactory.getLogger(BackgroundWork.class);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
  private static final int RETRIES = 240;

  private final Scheduler scheduler;
  private final AtomicInteger running = new AtomicInteger();

  BackgroundWork(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  Scheduler scheduler() {
    return scheduler;
  }

  void detach(Mono<?> work) {
    running.incrementAndGet();
    work.doFinally(signal -> running.decrementAndGet())
        .subscribe(
            null,
            failure -> {
              // The ledger raises its own alerts, and recovery picks up whatever was left.
              boolean known =
                  failure instanceof LedgerUnavailableException
                      || failure instanceof UnreadablePaymentException;
              LOG.atLevel(known ? org.slf4j.event.Level.DEBUG : org.slf4j.event.Level.ERROR)
                  .setCause(failure)
                  .log("background work stopped");
            });
  }

  boolean isIdle() {
    return running.get() == 0;
  }

  /** For a save that records a fact: waits out a short outage of the ledger. */
  <T> Mono<T> insist(Mono<T> save) {
    return save.retryWhen(
        Retry.fixedDelay(RETRIES, RETRY_PAUSE)
            .scheduler(scheduler)
            .filter(LedgerUnavailableException.class::isInstance)
            .onRetryExhaustedThrow((retry, last) -> last.failure()));
  }
}
