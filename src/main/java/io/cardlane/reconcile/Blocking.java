package io.cardlane.reconcile;

import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** Lets a run's own thread loop over what the ledger and the acquirers give. */
final class Blocking {
  private Blocking() {}

  /** The iterator takes a lock for each item, which an event loop must not wait for. */
  static <T> Iterable<T> each(Flux<T> items) {
    return items.publishOn(Schedulers.boundedElastic(), 1).toIterable(1);
  }
}
