package io.cardlane.payment;

import io.cardlane.egress.Egress;
import io.cardlane.ledger.Claim;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.SaveResult;
import io.cardlane.model.Alerts;
import io.cardlane.payment.rules.AlertRule;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.NextCall;
import io.cardlane.payment.rules.NextStep;
import io.cardlane.payment.rules.Ownership;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.state.Invariant;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.Payment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Applies rules to stored payments: load, decide, save, and again if someone else saved first. */
final class PaymentUpdates {
  /**
   * One pass of the rules.
   *
   * @param fact books what has happened, which is saved however wrong it is
   * @param decision says what happens next, and must keep the invariants; null to leave that to the
   *     background
   */
  record Update<A>(Consumer<Change> fact, @Nullable Function<Change, NextStep<A>> decision) {
    static <A> Update<A> deciding(Function<Change, NextStep<A>> decision) {
      return new Update<>(change -> {}, decision);
    }

    static Update<Void> recording(Consumer<Change> fact) {
      return new Update<>(fact, null);
    }
  }

  /**
   * A change that is on disk.
   *
   * @param row null if there is no such payment
   * @param call the next step's call, if its audit records went into the same commit
   */
  record Saved<A>(
      Change change, @Nullable PaymentRow row, NextStep<A> next, Egress.@Nullable Prepared call) {}

  /**
   * What an update starts from.
   *
   * @param justRead false for a guess, which only a successful save proves
   * @param owners of the ids that an earlier try of this update could not claim
   */
  private record Loaded(
      PaymentKey key,
      @Nullable PaymentRow row,
      @Nullable Payment payment,
      boolean justRead,
      Map<Claim, PaymentKey> owners) {}

  private final PaymentStore store;
  private final Alerts alerts;
  private final Clock clock;
  private final Duration interval;
  private final Duration lease;
  private final BiFunction<PaymentKey, NextCall, Optional<Egress.Prepared>> prepare;
  private final Map<PaymentKey, CompletableFuture<Boolean>> watched = new ConcurrentHashMap<>();

  PaymentUpdates(
      PaymentStore store,
      Alerts alerts,
      Clock clock,
      Duration interval,
      Duration lease,
      BiFunction<PaymentKey, NextCall, Optional<Egress.Prepared>> prepare) {
    this.store = store;
    this.alerts = alerts;
    this.clock = clock;
    this.interval = interval;
    this.lease = lease;
    this.prepare = prepare;
  }

  /** For whoever leaves the calls to a serving node, and so needs no exact waits. */
  static PaymentUpdates withoutCalls(PaymentStore store, Alerts alerts, Clock clock) {
    return new PaymentUpdates(
        store,
        alerts,
        clock,
        Duration.ofSeconds(5),
        Duration.ofSeconds(20),
        (key, call) -> Optional.empty());
  }

  /** The time, as precise as documents keep it. */
  Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  Change begin(PaymentKey key, @Nullable Payment payment, Map<Claim, PaymentKey> owners) {
    return new Change(
        key,
        payment,
        new Moment(now(), interval, lease),
        new Change.LedgerFacts(store.restoredAt(), owners));
  }

  <A> Mono<Saved<A>> apply(PaymentKey key, Update<A> update) {
    return apply(key, update, Map.of());
  }

  /** Books a fact, and leaves what follows from it to the background. */
  Mono<Saved<Void>> record(PaymentKey key, Consumer<Change> fact) {
    return apply(key, Update.recording(fact));
  }

  /** As {@link #apply}, with no read if the payment turns out to be new. */
  <A> Mono<Saved<A>> applyToNew(PaymentKey key, Update<A> update) {
    return Mono.defer(() -> decide(new Loaded(key, null, null, false, Map.of()), update))
        .onErrorResume(LedgerUnavailableException.class, down -> apply(key, update));
  }

  /** As {@link #apply}, with no read if nobody has saved since. It uses up the earlier change. */
  <A> Mono<Saved<A>> applyAfter(Saved<?> earlier, Update<A> update) {
    Change change = earlier.change();
    return Mono.defer(
        () ->
            decide(
                new Loaded(change.key(), earlier.row(), change.payment(), false, Map.of()),
                update));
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

  private <A> Mono<Saved<A>> apply(
      PaymentKey key, Update<A> update, Map<Claim, PaymentKey> owners) {
    return Mono.defer(() -> store.find(key))
        .flatMap(
            row ->
                PaymentRows.read(store, row)
                    .map(payment -> new Loaded(key, row, payment, true, owners)))
        .defaultIfEmpty(new Loaded(key, null, null, true, owners))
        .flatMap(loaded -> decide(loaded, update));
  }

  private <A> Mono<Saved<A>> decide(Loaded loaded, Update<A> update) {
    Change change = begin(loaded.key(), loaded.payment(), loaded.owners());
    List<Claim> owned =
        change.exists() ? Ownership.claims(change.key(), change.payment()) : List.of();
    boolean booked = false;
    NextStep<A> next;
    try {
      update.fact().accept(change);
      booked = true;
      next = decideWithinInvariants(change, update.decision());
    } catch (RuntimeException failure) {
      if (!loaded.justRead()) {
        return apply(loaded.key(), update);
      }
      return abandon(loaded.key(), booked ? update.fact() : none -> {}, failure);
    }
    if (!change.exists()) {
      return loaded.justRead()
          ? Mono.just(finish(change, null, next, null))
          : apply(loaded.key(), update);
    }
    AlertRule.review(change);
    return save(loaded, update, change, next, owned);
  }

  private static <A> NextStep<A> decideWithinInvariants(
      Change change, @Nullable Function<Change, NextStep<A>> decision) {
    if (decision == null) {
      return NextStep.none();
    }
    Map<Invariant, Long> breaches =
        change.exists() ? Invariant.breaches(change.payment()) : Map.of();
    NextStep<A> next = decision.apply(change);
    if (change.exists()) {
      Invariant.check(change.payment(), breaches);
    }
    return next;
  }

  private <A> Mono<Saved<A>> save(
      Loaded loaded, Update<A> update, Change change, NextStep<A> next, List<Claim> owned) {
    PaymentKey key = loaded.key();
    PaymentRow old = loaded.row();
    PaymentRow row =
        PaymentRows.of(key, change.payment(), old == null ? 1 : old.version() + 1, change.now());
    if (old != null
        && row.document().equals(old.document())
        && Objects.equals(row.dueAt(), old.dueAt())) {
      return loaded.justRead() ? Mono.just(finish(change, old, next, null)) : apply(key, update);
    }
    List<Claim> claims = Ownership.claims(key, change.payment());
    claims.removeAll(owned);
    if (claims.stream().anyMatch(loaded.owners()::containsKey)) {
      return Mono.error(new IllegalStateException("a rule claimed an id that has another owner"));
    }
    NextCall call = next.call();
    Egress.Prepared prepared = call == null ? null : prepare.apply(key, call).orElse(null);
    return store
        .save(row, claims, prepared == null ? List.of() : prepared.records())
        .flatMap(
            result -> {
              if (result instanceof SaveResult.Saved) {
                Optional.ofNullable(watched.remove(key))
                    .ifPresent(waiting -> waiting.complete(true));
                return Mono.just(finish(change, row, next, prepared));
              }
              Map<Claim, PaymentKey> owners = new HashMap<>(loaded.owners());
              if (result instanceof SaveResult.Claimed claimed) {
                owners.put(claimed.claim(), claimed.owner());
              }
              return apply(key, update, owners);
            });
  }

  /** Saves nothing of a rule that failed, but keeps a fact that was booked before it. */
  private <A> Mono<Saved<A>> abandon(
      PaymentKey key, Consumer<Change> fact, RuntimeException failure) {
    return failure instanceof RefusedException
        ? Mono.error(failure)
        : record(key, fact.andThen(change -> change.raiseRuleFailure(failure)))
            .then(Mono.error(failure));
  }

  private <A> Saved<A> finish(
      Change change, @Nullable PaymentRow row, NextStep<A> next, Egress.@Nullable Prepared call) {
    for (Change.Announcement each : change.announcements()) {
      alerts.raise(each.alert(), "payment " + change.key() + ": " + each.message());
    }
    return new Saved<>(change, row, next, call);
  }
}
