package io.cardlane.payment;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * One open request: applies its rules until they answer or its budget ends. The work behind it is
 * detached, so neither the budget nor a hang-up stops a call or loses its result.
 */
final class Visit<A> {
  /** What all visits share. */
  record Host(Books books, Dispatcher dispatcher, Scheduler scheduler) {}

  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration LONGEST_MARGIN = Duration.ofMillis(600);

  private final Host host;
  private final Merchant merchant;
  private final PaymentKey key;
  private final Request<A> request;
  // A failure is a value here: after a hang-up there is nobody to signal it to.
  private final CompletableFuture<Mono<A>> answer = new CompletableFuture<>();
  private final CompletableFuture<Optional<A>> written = new CompletableFuture<>();
  private final Map<Turn, A> proposed = new ConcurrentHashMap<>(4);
  private volatile @Nullable PaymentRow stored;

  Visit(Host host, Merchant merchant, PaymentKey key, Request<A> request) {
    this.host = host;
    this.merchant = merchant;
    this.key = key;
    this.request = request;
  }

  /** The part of a budget that is kept for one last look at the ledger and for the answer. */
  static Duration margin(Duration budget) {
    Duration fifth = budget.dividedBy(5);
    return fifth.compareTo(LONGEST_MARGIN) < 0 ? fifth : LONGEST_MARGIN;
  }

  Mono<Void> serve(Duration budget, boolean likelyNew, Function<A, Mono<Void>> respond) {
    Duration margin = margin(budget);
    Disposable timer =
        host.scheduler()
            .schedule(
                () -> lastChance(margin.dividedBy(2)),
                budget.minus(margin).toMillis(),
                TimeUnit.MILLISECONDS);
    run(
        pursue(
            likelyNew
                ? host.books().applyToNew(key, this::consider)
                : host.books().apply(key, this::consider)));
    return Mono.fromFuture(answer, true)
        .flatMap(Function.identity())
        .flatMap(
            chosen ->
                respond.apply(chosen).doOnSuccess(done -> written.complete(Optional.of(chosen))))
        .doFinally(
            signal -> {
              timer.dispose();
              written.complete(Optional.empty());
            });
  }

  private Mono<?> pursue(Mono<Books.Saved> step) {
    return step.flatMap(
            saved ->
                host.dispatcher().follow(saved, merchant.routes(), this::consider, this::saved))
        .flatMap(
            saved ->
                isOver()
                    ? Mono.empty()
                    : host.books()
                        .awaitChange(key, Mono.delay(POLL, host.scheduler()))
                        .then(
                            Mono.defer(
                                () ->
                                    isOver()
                                        ? Mono.empty()
                                        : pursue(host.books().apply(key, this::consider)))));
  }

  private void lastChance(Duration patience) {
    if (!isOver()) {
      host.scheduler()
          .schedule(this::answerWithoutLedger, patience.toMillis(), TimeUnit.MILLISECONDS);
      run(host.books().apply(key, turn -> consider(turn, true)).doOnNext(this::saved));
    }
  }

  private void run(Mono<?> steps) {
    host.dispatcher()
        .detach(
            steps
                .then()
                .onErrorResume(
                    failure -> {
                      if (failure instanceof LedgerUnavailableException) {
                        answerWithoutLedger();
                        return Mono.empty();
                      }
                      return answer.complete(Mono.error(failure))
                          ? Mono.empty()
                          : Mono.error(failure);
                    })
                .then(Mono.fromFuture(written, true))
                .mapNotNull(told -> request.closing(told.orElse(null)))
                .flatMap(closing -> host.dispatcher().insist(key, closing)));
  }

  private void consider(Turn turn) {
    consider(turn, false);
  }

  private void consider(Turn turn, boolean lastChance) {
    A proposal = isOver() || turn.effect != null ? null : request.consider(turn, lastChance);
    if (proposal != null) {
      proposed.put(turn, proposal);
    }
  }

  /** An answer counts only once the turn that proposed it is on disk. */
  private void saved(Books.Saved saved) {
    stored = saved.row();
    A proposal = proposed.remove(saved.turn());
    if (proposal != null) {
      answer.complete(Mono.just(proposal));
    }
  }

  private void answerWithoutLedger() {
    PaymentRow row = stored;
    answer.complete(
        Mono.fromSupplier(() -> request.withoutLedger(row == null ? null : Documents.read(row))));
  }

  private boolean isOver() {
    return answer.isDone() || written.isDone();
  }
}
