package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.model.Alerts;
import io.cardlane.model.Outcome;
import io.cardlane.payment.rules.AlertRule;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.CheckResult;
import io.cardlane.payment.rules.Difference;
import io.cardlane.payment.rules.ReconcileRule;
import io.cardlane.payment.rules.StatementRow;
import io.cardlane.payment.rules.StatementRule;
import io.cardlane.payment.state.Payment;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Holds one payment against its acquirer. It makes no call that moves money: what follows from a
 * booking is left to a serving node.
 */
public final class PaymentChecks {
  public enum Status {
    CHECKED,
    /** A call was open, or the payment changed meanwhile or a moment before. */
    BUSY,
    NO_TOTALS,
    /**
     * The acquirer works, but has no totals to give for this payment, as for one that is too old.
     */
    UNCLEAR,
    NO_ANSWER
  }

  /**
   * @param difference only of a payment that was checked
   * @param failure why there was no answer
   */
  public record Checked(Status status, @Nullable Difference difference, @Nullable String failure) {
    private static Checked not(Status status) {
      return new Checked(status, null, null);
    }

    public static Checked unanswered(String failure) {
      return new Checked(Status.NO_ANSWER, null, failure);
    }
  }

  private final PaymentStore store;
  private final PaymentUpdates updates;

  public PaymentChecks(PaymentStore store, Alerts alerts, Clock clock) {
    this.store = store;
    this.updates = PaymentUpdates.withoutCalls(store, alerts, clock);
  }

  /** A copy for one check to use up. Empty if the row cannot be read, which sets it aside. */
  public Mono<Payment> read(PaymentRow row) {
    return PaymentRows.read(store, row).onErrorComplete(UnreadablePaymentException.class);
  }

  /** For a payment that {@link ReconcileRule#appliesTo} takes. */
  public Mono<Checked> againstTotals(
      PaymentKey key, Payment payment, Accounts accounts, Egress egress) {
    ReconcileRule rule = ReconcileRule.before(updates.begin(key, payment, Map.of())).orElse(null);
    if (rule == null) {
      return Mono.just(Checked.not(Status.BUSY));
    }
    return accounts
        .find(key.merchant(), payment.binding())
        .flatMap(
            account ->
                patiently(
                    () -> ask(key, payment, rule, account, egress),
                    () -> egress.pauseLeft(account)))
        .defaultIfEmpty(Checked.unanswered("it is no longer in the settings"));
  }

  public Mono<Checked> againstStatement(
      PaymentKey key, Payment payment, String id, List<StatementRow> rows) {
    return apply(key, payment, change -> StatementRule.take(change, id, rows));
  }

  /** Among the payments that have needed attention longest. */
  public Mono<List<Difference>> openDifferences(int limit) {
    return store
        .needingAttention(limit)
        .flatMapMany(Flux::fromIterable)
        .concatMap(
            row -> read(row).flatMap(each -> Mono.justOrEmpty(Difference.of(row.key(), each, 0))))
        .collectList();
  }

  /** Nobody waits for a check, so it sits out one {@code Retry-After} and asks again. */
  private static Mono<Checked> patiently(Supplier<Mono<Checked>> ask, Supplier<Duration> pause) {
    return ask.get()
        .flatMap(
            first ->
                first.status() == Status.NO_ANSWER && !pause.get().isZero()
                    ? Mono.defer(ask).delaySubscription(pause.get().plusMillis(1))
                    : Mono.just(first));
  }

  private Mono<Checked> ask(
      PaymentKey key, Payment payment, ReconcileRule rule, Account account, Egress egress) {
    AtomicBoolean statesNone = new AtomicBoolean();
    return egress
        .run(
            new OutboundCall(key.merchant(), key.paymentId(), "reconcile", account, null),
            () -> {
              Caller caller = new Caller(account.credentials(), updates.now());
              Exchange exchange = account.acquirer().adapter().totals(caller, rule.charge());
              statesNone.set(exchange instanceof Exchange.Done);
              return exchange;
            })
        .flatMap(
            result ->
                result.outcome() instanceof Outcome.Totals totals
                    ? apply(key, payment, change -> rule.take(change, totals))
                    : Mono.just(statesNone.get() ? Checked.not(Status.NO_TOTALS) : failed(result)));
  }

  private static Checked failed(Egress.Result result) {
    Outcome outcome = result.outcome();
    if (outcome instanceof Outcome.NotSent notSent) {
      return Checked.unanswered(notSent.reason());
    }
    boolean replied =
        !result.hops().isEmpty()
            && result.hops().stream().allMatch(hop -> hop.result().matches("HTTP [24]\\d\\d"));
    return new Checked(
        replied ? Status.UNCLEAR : Status.NO_ANSWER,
        null,
        outcome instanceof Outcome.Unknown unknown
            ? unknown.reason()
            : "the answer was " + outcome.label());
  }

  /** Tries the rule on the copy, and applies it to the stored payment only if it changes that. */
  private Mono<Checked> apply(PaymentKey key, Payment copy, Function<Change, CheckResult> rule) {
    Change trial = updates.begin(key, copy, Map.of());
    CheckResult tried = rule.apply(trial);
    if (!tried.changed()) {
      AlertRule.review(trial);
      return Mono.just(checked(trial, tried));
    }
    AtomicReference<CheckResult> applied = new AtomicReference<>();
    return updates
        .record(key, change -> applied.set(rule.apply(change)))
        .map(saved -> checked(saved.change(), requireNonNull(applied.get())));
  }

  private static Checked checked(Change change, CheckResult result) {
    return result.compared()
        ? new Checked(
            Status.CHECKED,
            Difference.of(change.key(), change.payment(), result.unbooked()).orElse(null),
            null)
        : Checked.not(Status.BUSY);
  }
}
