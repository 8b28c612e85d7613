package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Finds payments whose work is due and does it. Every node runs one; a save claims each piece of
 * work, so there is no leader, and a dead node's claims simply fall due again.
 */
final class Recovery {
  private static final Duration SET_ASIDE = Duration.ofSeconds(5);

  private final PaymentStore store;
  private final Books books;
  private final Dispatcher dispatcher;
  private final int limit;
  private final Set<PaymentKey> active = ConcurrentHashMap.newKeySet();

  /**
   * Payments whose work failed, until when. They stay the longest due, and would fill every scan.
   */
  private final Map<PaymentKey, Instant> setAside = new ConcurrentHashMap<>();

  private final AtomicBoolean scanning = new AtomicBoolean();
  private volatile boolean backlog;
  private volatile boolean stopped;

  Recovery(PaymentStore store, Books books, Dispatcher dispatcher, int limit) {
    this.store = store;
    this.books = books;
    this.dispatcher = dispatcher;
    this.limit = limit;
  }

  void scan() {
    if (stopped || active.size() >= limit || !scanning.compareAndSet(false, true)) {
      return;
    }
    Instant now = books.now();
    setAside.values().removeIf(now::isAfter);
    int wanted = limit + setAside.size();
    dispatcher.detach(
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
      if (active.size() < limit && !setAside.containsKey(key) && active.add(key)) {
        dispatcher.detach(
            books
                .apply(key, this::attend)
                .flatMap(saved -> dispatcher.follow(saved, List.of(), this::attend, each -> {}))
                .doOnError(failure -> setAside.put(key, books.now().plus(SET_ASIDE)))
                .doOnTerminate(() -> active.remove(key))
                .doOnSuccess(
                    done -> {
                      if (backlog && active.size() <= limit / 2) {
                        scan();
                      }
                    }));
      }
    }
  }

  private void attend(Turn turn) {
    if (!stopped) {
      Agenda.run(turn);
    }
  }
}
