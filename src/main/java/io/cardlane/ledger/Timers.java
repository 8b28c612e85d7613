package io.cardlane.ledger;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The work that an open ledger does from time to time. */
final class Timers {
  private final Disposable.Composite timers = Disposables.composite();

  /** For a task that never blocks. */
  void every(Duration period, Runnable task) {
    timers.add(
        Schedulers.parallel()
            .schedulePeriodically(
                task, period.toMillis(), period.toMillis(), TimeUnit.MILLISECONDS));
  }

  /** Runs never overlap, and one that meets an outage is left to the next. */
  void repeat(Duration delay, Duration period, Mono<Void> task) {
    timers.add(
        Flux.interval(delay, period)
            .onBackpressureDrop()
            .concatMap(tick -> task.onErrorComplete(LedgerUnavailableException.class), 1)
            .subscribe());
  }

  void stop() {
    timers.dispose();
  }
}
