package io.cardlane.payment;

import io.cardlane.egress.Egress;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.SaveResult;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Applies rules to stored payments: read, decide, save, and again if someone else saved first. */
final class Books {
  /** A turn whose change is on disk, with the row as it now stands there. */
  record Saved(Turn turn, @Nullable PaymentRow row, Egress.@Nullable Prepared call) {}

  private final PaymentStore store;
  private final Clock clock;
  private final Turn.Timing timing;
  private final Function<Turn, Egress.@Nullable Prepared> prepare;
  private final Consumer<Turn> afterTurn;
  private final Map<PaymentKey, CompletableFuture<Boolean>> watched = new ConcurrentHashMap<>();

  /**
   * @param prepare readies a turn's call, so that its audit records share the turn's commit
   */
  Books(
      PaymentStore store,
      Clock clock,
      Turn.Timing timing,
      Function<Turn, Egress.@Nullable Prepared> prepare,
      Consumer<Turn> afterTurn) {
    this.prepare = prepare;
    this.store = store;
    this.clock = clock;
    this.timing = timing;
    this.afterTurn = afterTurn;
  }

  /** The time, as precise as documents keep it. */
  Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  Mono<Saved> apply(PaymentKey key, Consumer<Turn> rule) {
    return Mono.defer(() -> store.find(key))
        .singleOptional()
        .flatMap(
            row ->
                attempt(key, row.orElse(null), row.map(Documents::read).orElse(null), rule, true));
  }

  /** As {@link #apply}, with no read if the payment turns out to be new. */
  Mono<Saved> applyToNew(PaymentKey key, Consumer<Turn> rule) {
    return Mono.defer(() -> attempt(key, null, null, rule, false))
        .onErrorResume(RefusedException.class, refused -> apply(key, rule))
        .onErrorResume(LedgerUnavailableException.class, down -> apply(key, rule));
  }

  /** As {@link #apply}, with no read if nobody has saved since. It uses up the earlier turn. */
  Mono<Saved> applyAfter(Saved earlier, Consumer<Turn> rule) {
    return Mono.defer(
        () -> attempt(earlier.turn().key, earlier.row(), earlier.turn().payment(), rule, false));
  }

  /**
   * Completes when this node next saves the payment, or after the pause, for other nodes' saves.
   */
  Mono<Void> awaitChange(PaymentKey key, Mono<?> pause) {
    return Mono.using(
        () -> watched.computeIfAbsent(key, unwatched -> new CompletableFuture<>()),
        change -> Mono.fromFuture(change, true).then().or(pause.then()),
        change -> watched.remove(key, change));
  }

  /**
   * @param fresh whether the row was just read; a guess must be proved by a save
   */
  private Mono<Saved> attempt(
      PaymentKey key,
      @Nullable PaymentRow row,
      @Nullable Payment payment,
      Consumer<Turn> rule,
      boolean fresh) {
    Turn turn = new Turn(key, payment, now(), timing);
    rule.accept(turn);
    String document = turn.exists() ? Documents.write(turn.payment()) : null;
    if (document == null || (row != null && document.equals(row.document()))) {
      return fresh ? Mono.just(finish(turn, row, null)) : apply(key, rule);
    }
    PaymentRow next = row(turn, row == null ? 1 : row.version() + 1, document);
    Egress.Prepared call = prepare.apply(turn);
    return store
        .save(next, List.of(), call == null ? List.of() : call.records())
        .map(SaveResult.Saved.class::isInstance)
        .flatMap(
            won -> {
              if (!won) {
                return apply(key, rule);
              }
              CompletableFuture<Boolean> change = watched.remove(key);
              if (change != null) {
                change.complete(true);
              }
              return Mono.just(finish(turn, next, call));
            });
  }

  private Saved finish(Turn turn, @Nullable PaymentRow row, Egress.@Nullable Prepared call) {
    afterTurn.accept(turn);
    return new Saved(turn, row, call);
  }

  private static PaymentRow row(Turn turn, long version, String document) {
    Payment payment = turn.payment();
    Payment.Terms terms = payment.terms;
    Instant dueAt = Agenda.dueAt(payment);
    List<PaymentView.Concern> concerns = Views.concerns(payment);
    return new PaymentRow(
        turn.key,
        version,
        payment.reference,
        terms == null ? null : terms.orderId(),
        terms == null ? null : terms.transactionId(),
        payment.authorization.receipt.id(),
        dueAt,
        concerns.isEmpty() ? null : concerns.get(0).since(),
        dueAt == null && concerns.isEmpty() ? turn.now : null,
        document);
  }
}
