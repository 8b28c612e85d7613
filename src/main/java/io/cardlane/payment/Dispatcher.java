package io.cardlane.payment;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.egress.Egress;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.time.Instant;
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
  private final Payments.Parts parts;
  private final Scheduler scheduler;
  private final AtomicInteger running = new AtomicInteger();

  Dispatcher(Books books, Payments.Parts parts, Scheduler scheduler) {
    this.books = books;
    this.parts = parts;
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
    return make(key, effect, known)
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

  private Mono<Egress.Result> make(PaymentKey key, Effect effect, List<Route> known) {
    if (effect instanceof Effect.Callback callback) {
      return parts
          .egress()
          .callBack(
              key.merchant(),
              key.paymentId(),
              callback.url(),
              parts.callbackBody().apply(callback.answer()),
              !key.merchant().equals(Merchant.TEST_SUITE));
    }
    Effect.Call call = (Effect.Call) effect;
    for (Route route : known) {
      if (call.binding().isAt(route.account())) {
        return make(key, call, route.account());
      }
    }
    return parts
        .accounts()
        .find(key.merchant(), call.binding())
        .flatMap(account -> make(key, call, account))
        .defaultIfEmpty(
            notSent(
                Outcome.Cause.CREDENTIALS,
                "acquirer "
                    + call.binding().acquirer()
                    + " or its account is no longer in the settings"))
        .onErrorReturn(
            LedgerUnavailableException.class,
            notSent(Outcome.Cause.UNAVAILABLE, "the ledger is unavailable"));
  }

  private Mono<Egress.Result> make(PaymentKey key, Effect.Call call, Account account) {
    Instant now = books.now();
    if (!now.isBefore(call.notAfter())) {
      return Mono.just(
          notSent(Outcome.Cause.UNAVAILABLE, "its time had passed before it could leave"));
    }
    Exchange exchange;
    try {
      exchange =
          call.exchange()
              .apply(account.acquirer().adapter(), new Caller(account.credentials(), now));
    } catch (RuntimeException fault) {
      // Its message may quote what the adapter was building.
      return Mono.just(
          notSent(
              Outcome.Cause.CREDENTIALS,
              "the adapter could not build the call: " + fault.getClass().getSimpleName()));
    }
    return parts
        .egress()
        .run(
            new Egress.Errand(key.merchant(), key.paymentId(), call.step(), account, call.proxy()),
            exchange);
  }

  private static Egress.Result notSent(Outcome.Cause cause, String reason) {
    return new Egress.Result(new Outcome.NotSent(cause, reason), List.of());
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
