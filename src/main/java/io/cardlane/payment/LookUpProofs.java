package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.LookUp;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.AcquirerCall;
import io.cardlane.payment.rules.Findings;
import io.cardlane.payment.rules.NextCall;
import io.cardlane.payment.state.Moment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/**
 * An empty look-up proves absence only if that look-up is known to work. Where an adapter infers
 * absence, its look-up must first find, with the id hidden, something that has just succeeded.
 */
final class LookUpProofs {
  private record Subject(String acquirer, LookUp kind) {}

  /** One try to prove a look-up, repeated for as long as that look-up may lag. */
  private record Trial(
      OutboundCall call,
      AcquirerCall.KnownLookUp lookUp,
      @Nullable String id,
      Instant began,
      Duration lag) {
    Subject subject() {
      return new Subject(call.account().acquirer().name(), lookUp.kind());
    }
  }

  private static final String STORED_AS = "working-look-up";
  private static final Duration PAUSE_AFTER_A_MISS = Duration.ofMinutes(10);

  private final PaymentParts parts;
  private final Clock clock;
  private final Scheduler scheduler;
  private final Duration interval;
  private final Set<Subject> proved = ConcurrentHashMap.newKeySet();
  private final Set<Subject> onTrial = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Boolean> stopped = new CompletableFuture<>();

  LookUpProofs(PaymentParts parts, Clock clock, Scheduler scheduler, Duration interval) {
    this.parts = parts;
    this.clock = clock;
    this.scheduler = scheduler;
    this.interval = interval;
  }

  /** Turns an absence that is not earned into Unknown, and uses a success to earn the next. */
  Mono<Egress.Result> take(
      PaymentKey key, AcquirerCall call, Account account, Egress.Result result) {
    Outcome outcome = result.outcome();
    AcquirerCall.KnownLookUp lookUp = Findings.isAlive(outcome) ? call.lookUpOfSuccess() : null;
    if (lookUp != null && needsProof(account, lookUp.kind()) && call.binding().provesAbsence()) {
      OutboundCall again =
          new OutboundCall(key.merchant(), key.paymentId(), NextCall.LOOK_UP, account, null);
      begin(
          new Trial(
              again,
              lookUp,
              Findings.receipt(outcome).id(),
              clock.instant(),
              call.binding().absentAfter()));
    }
    LookUp kind = call.provesAbsenceOf();
    if (kind == null || !(outcome instanceof Outcome.Absent) || !needsProof(account, kind)) {
      return Mono.just(result);
    }
    Outcome unearned =
        new Outcome.Unknown("it found nothing, but this look-up has never found anything");
    return isProvedInLedger(account, kind)
        .map(works -> works ? result : new Egress.Result(unearned, result.hops()));
  }

  void stop() {
    stopped.complete(true);
  }

  private boolean needsProof(Account account, LookUp kind) {
    Acquirer acquirer = account.acquirer();
    return acquirer.adapter().infersAbsence().contains(kind)
        && !proved.contains(new Subject(acquirer.name(), kind));
  }

  private Mono<Boolean> isProvedInLedger(Account account, LookUp kind) {
    return parts
        .values()
        .get(STORED_AS, name(account, kind))
        .doOnNext(proof -> proved.add(new Subject(account.acquirer().name(), kind)))
        .hasElement()
        .onErrorReturn(LedgerUnavailableException.class, false);
  }

  private void begin(Trial trial) {
    if (onTrial.add(trial.subject())) {
      isProvedInLedger(trial.call().account(), trial.lookUp().kind())
          .flatMap(works -> works ? Mono.empty() : run(trial))
          .takeUntilOther(Mono.fromFuture(stopped, true))
          .onErrorComplete(LedgerUnavailableException.class)
          .doFinally(signal -> onTrial.remove(trial.subject()))
          .subscribe();
    }
  }

  private Mono<Void> run(Trial trial) {
    Account account = trial.call().account();
    Instant started = clock.instant();
    return parts
        .egress()
        .run(
            trial.call(),
            () ->
                trial
                    .lookUp()
                    .exchange()
                    .apply(
                        account.acquirer().adapter(), new Caller(account.credentials(), started)))
        .flatMap(result -> judge(trial, result.outcome(), started));
  }

  private Mono<Void> judge(Trial trial, Outcome outcome, Instant started) {
    LookUp kind = trial.lookUp().kind();
    Account account = trial.call().account();
    String id = Findings.receipt(outcome).id();
    // A capture or a cancel can go by one id in its reply and by another in a look-up.
    boolean comparable =
        id != null && trial.id() != null && (kind == LookUp.AUTHORIZATION || kind == LookUp.REFUND);
    if (comparable ? Objects.equals(id, trial.id()) : Findings.isAlive(outcome)) {
      proved.add(trial.subject());
      return parts
          .values()
          .put(STORED_AS, name(account, kind), new Secret(started.toString()), null);
    }
    if (started.isBefore(trial.began().plus(trial.lag()))) {
      Instant next = new Moment(clock.instant(), interval, Duration.ZERO).nextTry(trial.began());
      return Mono.delay(Duration.between(clock.instant(), next), scheduler)
          .then(Mono.defer(() -> run(trial)));
    }
    if (outcome instanceof Outcome.Absent || comparable) {
      parts
          .alerts()
          .raise(
              Alert.LOOK_UP_BROKEN,
              "%s's look-up does not find the %s of payment %s/%s, which it has just made; until it finds one, a lost call stays unknown"
                  .formatted(
                      account.acquirer().name(),
                      kind.label(),
                      trial.call().merchant(),
                      trial.call().paymentId()));
    }
    return Mono.delay(PAUSE_AFTER_A_MISS, scheduler).then();
  }

  private static String name(Account account, LookUp kind) {
    Acquirer acquirer = account.acquirer();
    return kind
        + " "
        + Hashing.sha256().hashString(acquirer.adapter().revision(), UTF_8)
        + " "
        + acquirer.name();
  }
}
