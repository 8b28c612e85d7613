package io.cardlane.payment;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Finds payments whose work is due and does it. Every node runs one; a save claims each piece of
 * work, so there is no leader, and a dead node's claims simply fall due again.
 */
final class Recovery {
  private final PaymentStore store;
  private final Books books;
  private final Dispatcher dispatcher;
  private final int limit;
  private final Set<PaymentKey> active = ConcurrentHashMap.newKeySet();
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
    dispatcher.detach(
        store
            .due(books.now(), limit)
            .doOnNext(this::start)
            .doFinally(signal -> scanning.set(false)));
  }

  void stop() {
    stopped = true;
  }

  private void start(List<PaymentRow> due) {
    backlog = due.size() >= limit;
    for (PaymentRow row : due) {
      PaymentKey key = row.key();
      if (active.size() < limit && active.add(key)) {
        dispatcher.detach(
            books
                .apply(key, this::attend)
                .flatMap(saved -> dispatcher.follow(saved, List.of(), this::attend, each -> {}))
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
