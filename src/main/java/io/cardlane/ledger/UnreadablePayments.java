package io.cardlane.ledger;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Sets unreadable payments aside, alerts once for each, and takes back those that read again. */
final class UnreadablePayments {
  private static final Logger LOG = LoggerFactory.getLogger(UnreadablePayments.class);
  private static final int BATCH = 250;

  private final Writer writer;
  private final ReadPool pool;
  private final PaymentReads reads;
  private final Keyring keyring;
  private final Clock clock;
  private final @Nullable Alerts alerts;
  private volatile long count;

  /**
   * @param alerts null for a command, which leaves the alerts to the serving nodes
   */
  UnreadablePayments(
      Writer writer,
      ReadPool pool,
      PaymentReads reads,
      Keyring keyring,
      Clock clock,
      @Nullable Alerts alerts) {
    this.writer = writer;
    this.pool = pool;
    this.reads = reads;
    this.keyring = keyring;
    this.clock = clock;
    this.alerts = alerts;
  }

  /** Says whether it set any aside, which it cannot during an outage. */
  Mono<Boolean> setAsideAmong(List<StoredPayment> found) {
    List<StoredPayment> fresh = found.stream().filter(StoredPayment::isNewlyUnreadable).toList();
    return fresh.isEmpty()
        ? Mono.just(false)
        : change(session -> UnreadableTable.addUndecryptable(session, fresh, clock.instant()))
            .thenReturn(true)
            .onErrorReturn(LedgerUnavailableException.class, false);
  }

  Mono<Void> setAside(PaymentRow row, String reason) {
    return change(session -> UnreadableTable.addUnparsable(session, row, reason, clock.instant()));
  }

  /** As of this node's last change or retry. */
  long count() {
    return count;
  }

  /**
   * Tries each one again. It blocks.
   *
   * @param parses whether a document that could not be parsed now can
   */
  void retry(Predicate<PaymentRow> parses) {
    List<UnreadableTable.Entry> page = entriesAfter(Long.MIN_VALUE);
    if (page.isEmpty()) {
      count = 0;
      return;
    }
    for (; !page.isEmpty(); page = entriesAfter(page.get(page.size() - 1).payment())) {
      retry(page, parses);
    }
    change(session -> 0).block();
  }

  private void retry(List<UnreadableTable.Entry> page, Predicate<PaymentRow> parses) {
    List<Long> ids = page.stream().map(UnreadableTable.Entry::payment).toList();
    Map<Long, StoredPayment> stored = new HashMap<>();
    requireNonNull(pool.search(session -> reads.byIds(session, ids)).block())
        .forEach(each -> stored.put(each.id(), each));
    List<Long> healed = new ArrayList<>();
    for (UnreadableTable.Entry entry : page) {
      StoredPayment payment = stored.get(entry.payment());
      if (payment == null
          || (payment.row() != null && (!entry.decrypts() || parses.test(payment.row())))) {
        healed.add(entry.payment());
      }
    }
    if (!healed.isEmpty()) {
      writer.run(session -> takeBack(session, healed)).block();
      LOG.info("{} payments that were set aside can be read again", healed.size());
    }
  }

  /** A rotation may have passed over them, and retired the key that they have. */
  private int takeBack(Session session, List<Long> ids) throws SQLException {
    KeyRotation.reseal(session, keyring, ids);
    return UnreadableTable.remove(session, ids);
  }

  private List<UnreadableTable.Entry> entriesAfter(long payment) {
    return requireNonNull(
        pool.search(session -> UnreadableTable.entries(session, payment, BATCH)).block());
  }

  private Mono<Void> change(Session.Work<Integer> change) {
    Alerts to = alerts;
    if (to == null) {
      return writer.run(change).then();
    }
    // On a subscription of its own: a caller that cancels must not take the only alert with it.
    return Mono.defer(
        () ->
            Handoff.of(
                writer
                    .run(
                        session -> {
                          change.run(session);
                          count = UnreadableTable.count(session);
                          return UnreadableTable.takeUnalerted(session);
                        })
                    .doOnNext(fresh -> fresh.forEach(payment -> alert(to, payment)))
                    .then()
                    .toFuture()));
  }

  private static void alert(Alerts alerts, UnreadablePayment payment) {
    alerts.raise(
        Alert.PAYMENT_UNREADABLE,
        "Payment " + payment.key() + " cannot be read, and is set aside: " + payment.reason());
  }
}
