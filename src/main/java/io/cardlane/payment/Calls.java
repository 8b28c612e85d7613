package io.cardlane.payment;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Turns a rule's effect into an outbound call, with the account that the payment is bound to. */
final class Calls {
  private static final String TOO_LATE = "its time had passed before it could leave";

  private final Payments.Parts parts;
  private final Clock clock;

  Calls(Payments.Parts parts, Clock clock) {
    this.parts = parts;
    this.clock = clock;
  }

  /**
   * Readies the turn's call without making it; null if there is none, or its account must be read.
   */
  Egress.@Nullable Prepared prepare(Turn turn) {
    if (!(turn.effect instanceof Effect.Call call)) {
      return null;
    }
    return parts
        .accounts()
        .declared(turn.key.merchant(), call.binding())
        .map(
            account ->
                parts
                    .egress()
                    .prepare(outbound(turn.key, call, account), () -> exchange(call, account)))
        .orElse(null);
  }

  /**
   * @param known routes whose accounts need no search
   */
  Mono<Egress.Result> make(
      PaymentKey key, Effect effect, Egress.@Nullable Prepared prepared, List<Route> known) {
    if (effect instanceof Effect.Callback callback) {
      return parts
          .egress()
          .callBack(
              key.merchant(),
              key.paymentId(),
              callback.url(),
              parts.callbackBody().apply(callback.answer()),
              !key.merchant().equals(Merchant.TEST_SUITE));
    }
    Effect.Call call = (Effect.Call) effect;
    if (prepared != null) {
      return prepared.send(Duration.between(clock.instant(), call.notAfter()));
    }
    return Mono.justOrEmpty(
            known.stream().map(Route::account).filter(call.binding()::isAt).findFirst())
        .switchIfEmpty(parts.accounts().find(key.merchant(), call.binding()))
        .flatMap(
            account ->
                clock.instant().isBefore(call.notAfter())
                    ? parts
                        .egress()
                        .run(outbound(key, call, account), () -> exchange(call, account))
                    : Mono.just(notSent(Outcome.Cause.UNAVAILABLE, TOO_LATE)))
        .defaultIfEmpty(
            notSent(
                Outcome.Cause.CREDENTIALS,
                "acquirer "
                    + call.binding().acquirer()
                    + " or its account is no longer in the settings"))
        .onErrorReturn(
            LedgerUnavailableException.class,
            notSent(Outcome.Cause.UNAVAILABLE, "the ledger is unavailable"));
  }

  private Exchange exchange(Effect.Call call, Account account) {
    return call.exchange()
        .apply(account.acquirer().adapter(), new Caller(account.credentials(), clock.instant()));
  }

  private static OutboundCall outbound(PaymentKey key, Effect.Call call, Account account) {
    return new OutboundCall(key.merchant(), key.paymentId(), call.step(), account, call.proxy());
  }

  private static Egress.Result notSent(Outcome.Cause cause, String reason) {
    return new Egress.Result(new Outcome.NotSent(cause, reason), List.of());
  }
}
