package io.cardlane.payment;

import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.ledger.Claim;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.model.Alerts;
import io.cardlane.model.CardNumbers;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.OperatorRule;
import io.cardlane.payment.rules.Ownership;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.payment.rules.ReturnRule;
import io.cardlane.payment.state.Payment;
import java.math.BigDecimal;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * The operator's view of the ledger, and the things that an operator can do. It makes no call
 * itself: a serving node picks the work up. Mistakes fail with {@link RefusedException}.
 */
public final class PaymentDesk {
  private static final int REASON_LIMIT = 500;

  private final PaymentStore store;
  private final Audit audit;
  private final PaymentUpdates updates;

  /** For a command, whose alerts show on the payment alone. */
  public PaymentDesk(PaymentStore store, Audit audit, Clock clock) {
    this(store, audit, (alert, message) -> {}, clock);
  }

  public PaymentDesk(PaymentStore store, Audit audit, Alerts alerts, Clock clock) {
    this.store = store;
    this.audit = audit;
    this.updates = PaymentUpdates.withoutCalls(store, alerts, clock);
  }

  public Mono<PaymentView> show(PaymentKey key) {
    return store.find(key).flatMap(this::view);
  }

  /** By payment, order, transaction or acquirer id, or by our reference. */
  public Mono<List<PaymentView>> search(String id, int limit) {
    return store.search(id.strip(), limit).flatMap(this::views);
  }

  /** What is unknown or has an open alert, the oldest first. */
  public Mono<List<PaymentView>> needingAttention(int limit) {
    return store.needingAttention(limit).flatMap(this::views);
  }

  public Mono<List<PaymentView>> newest(int limit) {
    return store.newest(limit).flatMap(this::views);
  }

  public Mono<PaymentView> lookUpNow(PaymentKey key, String operator) {
    return act(
        key, operator, "look-up", "", null, change -> OperatorRule.lookUpNow(change, operator));
  }

  public Mono<PaymentView> resendCallback(PaymentKey key, String operator) {
    return act(
        key,
        operator,
        "resend-callback",
        "",
        null,
        change -> OperatorRule.resendCallback(change, operator));
  }

  public Mono<PaymentView> resolve(PaymentKey key, String operator, Resolution resolution) {
    if (resolution.reason().length() > REASON_LIMIT) {
      return reasonTooLong();
    }
    String detail =
        resolution.finding().name().toLowerCase(Locale.ROOT)
            + ": "
            + CardNumbers.mask(resolution.reason());
    return act(
            key,
            operator,
            "resolve",
            detail,
            resolution.acquirerId(),
            change -> OperatorRule.resolve(change, operator, resolution))
        .onErrorResume(
            failure ->
                failure instanceof RefusedException refused
                    && refused.code().equals(OperatorRule.ID_CLAIMED),
            refused ->
                updates
                    .record(key, change -> OperatorRule.refuseId(change, operator, refused))
                    .then(Mono.error(refused)));
  }

  /**
   * Has a serving node refund what the shopper is owed.
   *
   * @param amount in major units; it must be exactly what is owed
   */
  public Mono<PaymentView> returnOwed(
      PaymentKey key, String operator, String amount, String reason) {
    if (!amount.matches("\\d{1,14}(\\.\\d{1,4})?")) {
      return Mono.error(
          new RefusedException("amount-missing", "Give the amount that is owed, such as 31.90"));
    }
    if (reason.length() > REASON_LIMIT) {
      return reasonTooLong();
    }
    String detail = amount + ": " + CardNumbers.mask(reason);
    return act(
        key,
        operator,
        "return",
        detail,
        null,
        change -> ReturnRule.order(change, operator, new BigDecimal(amount), reason));
  }

  private static Mono<PaymentView> reasonTooLong() {
    return Mono.error(
        new RefusedException(
            "reason-too-long", "A reason has " + REASON_LIMIT + " characters at most"));
  }

  /** Tries the rule on a copy, audits, and only then applies it: no action goes unrecorded. */
  private Mono<PaymentView> act(
      PaymentKey key,
      String operator,
      String action,
      String detail,
      @Nullable String acquirerId,
      Consumer<Change> rule) {
    return store
        .find(key)
        .switchIfEmpty(
            Mono.error(() -> new RefusedException("unknown-payment", "There is no payment " + key)))
        .flatMap(row -> PaymentRows.read(store, row))
        .flatMap(
            payment ->
                owners(key, payment, acquirerId).map(owners -> updates.begin(key, payment, owners)))
        .doOnNext(rule)
        .flatMap(
            tried ->
                audit.record(
                    new AuditEvent.OperatorAction(
                        operator, action, key.merchant(), key.paymentId(), detail)))
        .then(updates.record(key, rule))
        .map(saved -> Views.of(key, saved.change().payment()));
  }

  /** The other payments that have this id, for a charge or for a refund. */
  private Mono<Map<Claim, PaymentKey>> owners(
      PaymentKey key, Payment payment, @Nullable String id) {
    if (id == null || !payment.isBound()) {
      return Mono.just(Map.of());
    }
    return Flux.just(
            Ownership.ofCharge(key, payment.binding(), id),
            Ownership.ofRefund(key, payment.binding(), id))
        .concatMap(
            claim ->
                store
                    .owner(claim)
                    .filter(owner -> !owner.equals(key))
                    .map(owner -> Map.entry(claim, owner)))
        .collectMap(Map.Entry::getKey, Map.Entry::getValue);
  }

  private Mono<PaymentView> view(PaymentRow row) {
    return PaymentRows.read(store, row).map(payment -> Views.of(row.key(), payment));
  }

  /** A row that cannot be read is set aside, and listed as such. */
  private Mono<List<PaymentView>> views(List<PaymentRow> rows) {
    return Flux.fromIterable(rows)
        .concatMap(row -> view(row).onErrorComplete(UnreadablePaymentException.class))
        .collectList();
  }
}
