package io.cardlane.payment;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.payment.PaymentUpdates.Saved;
import io.cardlane.payment.PaymentUpdates.Update;
import io.cardlane.payment.rules.CallResult;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.NextStep;
import io.cardlane.payment.rules.RequestProgress;
import io.cardlane.payment.rules.RequestRule;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.util.context.ContextView;

/**
 * One request from the Gateway, from its arrival to its answer. The work behind it is detached, so
 * neither its budget nor a hang-up stops a call or loses a result.
 */
final class OpenRequest<A> {
  private static final Duration POLL = Duration.ofMillis(200);

  /** The part of a budget that is kept for one last look at the ledger and for the answer. */
  private static final Duration LONGEST_MARGIN = Duration.ofMillis(600);

  private final PaymentRuntime runtime;
  private final Scheduler scheduler;
  private final Merchant merchant;
  private final PaymentKey key;
  private final RequestRule<A> rule;
  private final long number = ThreadLocalRandom.current().nextLong(1, 1L << 48);
  private final Duration margin;
  private final Duration timeToDecide;
  private final Instant arrivedAt;
  private final long arrivedNanos;
  private final List<CallResult> results = new CopyOnWriteArrayList<>();

  /** Also those whose save failed, since such a save may have happened. */
  private final List<A> decidedAnswers = new CopyOnWriteArrayList<>();

  // A failure is a value here: after a hang-up there is nobody to signal it to.
  private final CompletableFuture<Mono<A>> answer = new CompletableFuture<>();
  private final CompletableFuture<Optional<A>> written = new CompletableFuture<>();
  private volatile @Nullable PaymentRow stored;

  OpenRequest(
      PaymentRuntime runtime,
      Merchant merchant,
      String paymentId,
      RequestRule<A> rule,
      Duration budget) {
    this.runtime = runtime;
    this.scheduler = runtime.background().scheduler();
    this.merchant = merchant;
    this.key = new PaymentKey(merchant.id(), paymentId);
    this.rule = rule;
    Duration allowed = shorter(budget, requireNonNullElse(merchant.longestWait(), budget));
    this.margin = shorter(allowed.dividedBy(5), LONGEST_MARGIN);
    this.timeToDecide = allowed.minus(margin);
    this.arrivedAt = runtime.updates().now();
    this.arrivedNanos = scheduler.now(TimeUnit.NANOSECONDS);
  }

  /**
   * @param likelyNew saves the first read, at the price of a failed write if the payment exists
   * @param respond completes only if the answer was written to an open connection
   */
  Mono<Void> serve(boolean likelyNew, Function<A, Mono<Void>> respond, ContextView context) {
    Disposable timer =
        scheduler.schedule(() -> answerNow(context), timeToDecide.toNanos(), TimeUnit.NANOSECONDS);
    Update<A> first = Update.deciding(this::decide);
    Mono<Saved<A>> saved =
        likelyNew ? runtime.updates().applyToNew(key, first) : runtime.updates().apply(key, first);
    detach(saved.flatMap(this::proceed), context);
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

  /** The way of every request: decide and save; call; decide and save again; answer. */
  private Mono<Void> proceed(Saved<A> saved) {
    stored = saved.row();
    if (saved.next().call() != null) {
      return runtime
          .calls()
          .send(saved, merchant.routes(), this::timeLeft)
          .doOnNext(results::add)
          .flatMap(result -> runtime.book(saved, result, this::decide))
          .flatMap(this::proceed);
    }
    A decided = saved.next().answer();
    if (decided != null) {
      answer.complete(Mono.just(decided));
    }
    if (isOver()) {
      return Mono.empty();
    }
    return runtime
        .updates()
        .awaitChange(key, Mono.delay(POLL, scheduler))
        .then(runtime.updates().apply(key, Update.deciding(this::decide)))
        .flatMap(this::proceed);
  }

  private NextStep<A> decide(Change change) {
    if (isOver()) {
      return NextStep.none();
    }
    boolean outOfTime = timeLeft().compareTo(Duration.ZERO) <= 0;
    NextStep<A> next =
        rule.decide(
            change,
            new RequestProgress(
                number, arrivedAt, arrivedAt.plus(timeToDecide), results, outOfTime));
    Optional.ofNullable(next.answer()).ifPresent(decidedAnswers::add);
    return next;
  }

  /** The budget is ending, perhaps in the middle of a call. */
  private void answerNow(ContextView context) {
    if (!isOver()) {
      scheduler.schedule(this::answerWithoutLedger, margin.toMillis() / 2, TimeUnit.MILLISECONDS);
      detach(
          runtime.updates().apply(key, Update.deciding(this::decide)).flatMap(this::proceed),
          context);
    }
  }

  private void detach(Mono<Void> steps, ContextView context) {
    runtime
        .background()
        .detach(
            steps
                .onErrorResume(this::fail)
                .then(Mono.fromFuture(written, true))
                .flatMap(told -> close(told.orElse(null)))
                .contextWrite(context));
  }

  private Mono<Void> fail(Throwable failure) {
    if (failure instanceof LedgerUnavailableException) {
      answerWithoutLedger();
      return Mono.empty();
    }
    return answer.complete(Mono.error(failure)) ? Mono.empty() : Mono.error(failure);
  }

  /** Records whether the Gateway got what it was to be told. */
  private Mono<?> close(@Nullable A told) {
    if (decidedAnswers.stream()
        .noneMatch(decided -> rule.needsClosing(decided, decided.equals(told)))) {
      return Mono.empty();
    }
    return runtime
        .background()
        .insist(
            runtime
                .updates()
                .record(
                    key,
                    change -> {
                      if (change.exists()) {
                        rule.close(change, number, told);
                      }
                    }));
  }

  private void answerWithoutLedger() {
    PaymentRow row = stored;
    answer.complete(
        Mono.fromSupplier(() -> rule.withoutLedger(row == null ? null : PaymentRows.parse(row))));
  }

  /** On the node's own timer, which is also what ends the wait for an answer. */
  private Duration timeLeft() {
    return answer.isDone()
        ? Duration.ZERO
        : timeToDecide.minusNanos(scheduler.now(TimeUnit.NANOSECONDS) - arrivedNanos);
  }

  private boolean isOver() {
    return answer.isDone() || written.isDone();
  }

  private static Duration shorter(Duration one, Duration other) {
    return one.compareTo(other) < 0 ? one : other;
  }
}
