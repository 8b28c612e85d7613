package io.cardlane.payment;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.util.retry.Retry;

/** Carries out effects and stores their outcomes: the "send, write" after a rule's own write. */
final class Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(Dispatcher.class);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(500);
  private static final int RETRIES = 240;

  private final Books books;
  private final Calls calls;
  private final Scheduler scheduler;
  private final AtomicInteger running = new AtomicInteger();

  Dispatcher(Books books, Calls calls, Scheduler scheduler) {
    this.books = books;
    this.calls = calls;
    this.scheduler = scheduler;
  }

  /** Runs work that must not end with the request that began it. */
  void detach(Mono<?> work) {
    running.incrementAndGet();
    work.doFinally(signal -> running.decrementAndGet())
        .subscribe(
            null,
            failure -> {
              // The ledger raises its own alert, and recovery picks up whatever was left.
              LOG.atLevel(failure instanceof LedgerUnavailableException ? Level.DEBUG : Level.ERROR)
                  .setCause(failure)
                  .log("background work stopped");
            });
  }

  boolean isIdle() {
    return running.get() == 0;
  }

  /**
   * Makes the saved turn's call, and further calls for as long as turns ask for them.
   *
   * @param known routes whose accounts need no search
   * @param andThen a rule to apply with each outcome, in the same write
   */
  Mono<Books.Saved> follow(
      Books.Saved saved, List<Route> known, Consumer<Turn> andThen, Consumer<Books.Saved> onSaved) {
    onSaved.accept(saved);
    Effect effect = saved.turn().effect;
    if (effect == null) {
      return Mono.just(saved);
    }
    PaymentKey key = saved.turn().key;
    return calls
        .make(key, effect, saved.call(), known)
        .flatMap(
            result -> {
              log(key, effect, result.outcome());
              Consumer<Turn> rule =
                  turn -> {
                    turn.note(
                        effect.step(),
                        effect.label(result.outcome()),
                        detail(result.outcome()),
                        result.hops());
                    effect.then().accept(turn, result.outcome());
                    andThen.accept(turn);
                  };
              return books
                  .applyAfter(saved, rule)
                  .onErrorResume(LedgerUnavailableException.class, down -> insist(key, rule));
            })
        .flatMap(next -> follow(next, known, andThen, onSaved));
  }

  /** Applies a rule that records a fact, waiting out a short outage of the ledger. */
  Mono<Books.Saved> insist(PaymentKey key, Consumer<Turn> rule) {
    return books
        .apply(key, rule)
        .retryWhen(
            Retry.fixedDelay(RETRIES, RETRY_PAUSE)
                .scheduler(scheduler)
                .filter(LedgerUnavailableException.class::isInstance)
                .onRetryExhaustedThrow((retry, last) -> last.failure()));
  }

  private static @Nullable String detail(Outcome outcome) {
    if (outcome instanceof Outcome.Declined declined) {
      return declined.code() + ": " + declined.message();
    }
    if (outcome instanceof Outcome.NotSent notSent) {
      return notSent.reason();
    }
    return outcome instanceof Outcome.Unknown unknown ? unknown.reason() : null;
  }

  private static void log(PaymentKey key, Effect effect, Outcome outcome) {
    LOG.atLevel(Attempt.isFinding(outcome) ? Level.DEBUG : Level.INFO)
        .addKeyValue("merchant", key.merchant())
        .addKeyValue("paymentId", key.paymentId())
        .log(
            () ->
                effect.step()
                    + " "
                    + effect.label(outcome)
                    + (detail(outcome) == null ? "" : ": " + detail(outcome)));
  }
}
