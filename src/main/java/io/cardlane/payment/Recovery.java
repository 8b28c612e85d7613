package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.payment.PaymentUpdates.Saved;
import io.cardlane.payment.PaymentUpdates.Update;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.NextStep;
import io.cardlane.payment.rules.TimerRule;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import reactor.core.publisher.Mono;

/**
 * Finds payments whose work is due and does it. Every node runs one; a save claims each piece of
 * work, so there is no leader, and a dead node's claims simply fall due again.
 */
final class Recovery {
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofSeconds(5);

  private final PaymentStore store;
  private final PaymentRuntime runtime;
  private final int limit;
  private final Set<PaymentKey> active = ConcurrentHashMap.newKeySet();

  /**
   * Payments whose work failed, until when. They stay the longest due, and would fill every scan.
   */
  private final Map<PaymentKey, Instant> passedOver = new ConcurrentHashMap<>();

  private final AtomicBoolean scanning = new AtomicBoolean();
  private volatile boolean backlog;
  private volatile boolean stopped;

  Recovery(PaymentStore store, PaymentRuntime runtime, int limit) {
    this.store = store;
    this.runtime = runtime;
    this.limit = limit;
  }

  void scan() {
    if (stopped || active.size() >= limit || !scanning.compareAndSet(false, true)) {
      return;
    }
    Instant now = runtime.updates().now();
    passedOver.values().removeIf(now::isAfter);
    int wanted = limit + passedOver.size();
    runtime
        .background()
        .detach(
            store
                .due(now, wanted)
                .doOnNext(due -> start(due, wanted))
                .doFinally(signal -> scanning.set(false)));
  }

  void stop() {
    stopped = true;
  }

  private void start(List<PaymentRow> due, int wanted) {
    backlog = due.size() >= wanted;
    for (PaymentRow row : due) {
      PaymentKey key = row.key();
      if (active.size() < limit && !passedOver.containsKey(key) && active.add(key)) {
        runtime
            .background()
            .detach(
                runtime
                    .updates()
                    .apply(key, Update.deciding(this::decide))
                    .flatMap(this::proceed)
                    .doOnError(
                        failure ->
                            passedOver.put(key, runtime.updates().now().plus(PAUSE_AFTER_FAILURE)))
                    .doOnTerminate(() -> active.remove(key))
                    .doOnSuccess(done -> scanIfBehind()));
      }
    }
  }

  private Mono<Void> proceed(Saved<Void> saved) {
    if (saved.next().call() == null) {
      return Mono.empty();
    }
    return runtime
        .calls()
        .send(saved, List.of(), () -> Duration.ZERO)
        .flatMap(result -> runtime.book(saved, result, this::decide))
        .flatMap(this::proceed);
  }

  private NextStep<Void> decide(Change change) {
    return stopped ? NextStep.none() : TimerRule.decide(change);
  }

  private void scanIfBehind() {
    if (backlog && active.size() <= limit / 2) {
      scan();
    }
  }
}
