package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import io.cardlane.payment.rules.AcquirerCall;
import io.cardlane.payment.rules.CallResult;
import io.cardlane.payment.rules.CallbackCall;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.Findings;
import io.cardlane.payment.rules.NextCall;
import io.cardlane.payment.rules.Route;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import reactor.core.publisher.Mono;

/** Makes the calls that rules ask for, with the account that the payment is bound to. */
final class CallSender {
  private static final Logger LOG = LoggerFactory.getLogger(CallSender.class);

  private final PaymentParts parts;
  private final Clock clock;
  private final LookUpProofs proofs;
  private final WebhookSilence silence;

  CallSender(PaymentParts parts, Clock clock, LookUpProofs proofs, WebhookSilence silence) {
    this.parts = parts;
    this.clock = clock;
    this.proofs = proofs;
    this.silence = silence;
  }

  /** Builds the call without making it; empty for a callback, or if its account must be read. */
  Optional<Egress.Prepared> prepare(PaymentKey key, NextCall call) {
    return call instanceof AcquirerCall asked
        ? parts
            .accounts()
            .declared(key.merchant(), asked.binding())
            .map(account -> prepare(key, asked, account))
        : Optional.empty();
  }

  /**
   * Makes a saved step's call, unless its lease expires first: other nodes then take it for lost.
   *
   * @param known routes whose accounts need no search
   * @param gatewayWaits how much longer the request that asked for it has for its answer
   */
  Mono<CallResult> send(
      PaymentUpdates.Saved<?> saved, List<Route> known, Supplier<Duration> gatewayWaits) {
    PaymentKey key = saved.change().key();
    NextCall call = requireNonNull(saved.next().call());
    Mono<Egress.Result> result =
        call instanceof AcquirerCall asked
            ? account(key, asked, known)
                .flatMap(account -> ask(saved, asked, account, gatewayWaits))
                .switchIfEmpty(Mono.fromSupplier(() -> noAccount(asked)))
                .onErrorReturn(
                    LedgerUnavailableException.class,
                    notSent(Outcome.Cause.UNAVAILABLE, "the ledger is unavailable"))
            : callBack(key, (CallbackCall) call);
    return result
        .map(ended -> new CallResult(call, ended.outcome(), ended.hops()))
        .doOnNext(ended -> log(key, ended));
  }

  private Mono<Egress.Result> ask(
      PaymentUpdates.Saved<?> saved,
      AcquirerCall call,
      Account account,
      Supplier<Duration> gatewayWaits) {
    PaymentKey key = saved.change().key();
    return Mono.justOrEmpty(saved.call())
        .switchIfEmpty(Mono.fromSupplier(() -> prepare(key, call, account)).delayUntil(this::audit))
        .flatMap(prepared -> prepared.send(timeToLeave(saved.change(), call, gatewayWaits.get())))
        .doOnNext(result -> silence.take(call, result.outcome()))
        .flatMap(result -> proofs.take(key, call, account, result));
  }

  private Mono<Void> audit(Egress.Prepared call) {
    return Mono.when(call.records().stream().map(parts.audit()::record).toList());
  }

  /** Never after the Gateway's answer: a merchant who is told of a failure may refund by hand. */
  private Duration timeToLeave(Change saved, AcquirerCall call, Duration gatewayWaits) {
    Duration lease = Duration.between(clock.instant(), saved.moment().leaseEnd());
    return call.isForTheGateway() && gatewayWaits.compareTo(lease) < 0 ? gatewayWaits : lease;
  }

  private Egress.Prepared prepare(PaymentKey key, AcquirerCall call, Account account) {
    return parts
        .egress()
        .prepare(
            new OutboundCall(key.merchant(), key.paymentId(), call.step(), account, call.proxy()),
            () ->
                call.exchange(
                    account.acquirer().adapter(),
                    new Caller(account.credentials(), clock.instant())));
  }

  private Mono<Account> account(PaymentKey key, AcquirerCall call, List<Route> known) {
    return Mono.justOrEmpty(
            known.stream().map(Route::account).filter(call.binding()::isAt).findFirst())
        .switchIfEmpty(Mono.defer(() -> parts.accounts().find(key.merchant(), call.binding())));
  }

  private Mono<Egress.Result> callBack(PaymentKey key, CallbackCall callback) {
    return parts
        .egress()
        .callBack(
            key.merchant(),
            key.paymentId(),
            callback.url(),
            parts.callbackBody().apply(callback.answer()),
            parts.callbacksAreSigned().test(key.merchant()));
  }

  private static Egress.Result noAccount(AcquirerCall call) {
    return notSent(
        Outcome.Cause.CREDENTIALS,
        "acquirer " + call.binding().acquirer() + " or its account is no longer in the settings");
  }

  private static Egress.Result notSent(Outcome.Cause cause, String reason) {
    return new Egress.Result(new Outcome.NotSent(cause, reason), List.of());
  }

  private static void log(PaymentKey key, CallResult result) {
    LOG.atLevel(Findings.isFinding(result.outcome()) ? Level.DEBUG : Level.INFO)
        .addKeyValue("merchant", key.merchant())
        .addKeyValue("paymentId", key.paymentId())
        .log(
            () ->
                result.call().step()
                    + " "
                    + result.label()
                    + (result.detail() == null ? "" : ": " + result.detail()));
  }
}
