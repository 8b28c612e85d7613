package io.cardlane.payment;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.AuditEvent;
import io.cardlane.egress.Egress;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import java.time.Clock;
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
                parts.egress().prepare(errand(turn.key, call, account), exchange(call, account)))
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
      return inTime(call, prepared);
    }
    return Mono.justOrEmpty(
            known.stream().map(Route::account).filter(call.binding()::isAt).findFirst())
        .switchIfEmpty(parts.accounts().find(key.merchant(), call.binding()))
        .flatMap(
            account ->
                inTime(
                    call,
                    new Egress.Prepared(
                        List.of(),
                        Mono.defer(
                            () ->
                                parts
                                    .egress()
                                    .run(errand(key, call, account), exchange(call, account))))))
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

  private Mono<Egress.Result> inTime(Effect.Call call, Egress.Prepared prepared) {
    if (clock.instant().isBefore(call.notAfter())) {
      return prepared.result();
    }
    prepared.records().stream()
        .findFirst()
        .ifPresent(
            record ->
                parts
                    .audit()
                    .record(
                        new AuditEvent.Completed(record.callId(), null, "not sent: " + TOO_LATE)));
    return Mono.just(notSent(Outcome.Cause.UNAVAILABLE, TOO_LATE));
  }

  private Exchange exchange(Effect.Call call, Account account) {
    try {
      return call.exchange()
          .apply(account.acquirer().adapter(), new Caller(account.credentials(), clock.instant()));
    } catch (RuntimeException fault) {
      // Its message may quote what the adapter was building.
      return Exchange.done(
          new Outcome.NotSent(
              Outcome.Cause.CREDENTIALS,
              "the adapter could not build the call: " + fault.getClass().getSimpleName()));
    }
  }

  private static Egress.Errand errand(PaymentKey key, Effect.Call call, Account account) {
    return new Egress.Errand(key.merchant(), key.paymentId(), call.step(), account, call.proxy());
  }

  private static Egress.Result notSent(Outcome.Cause cause, String reason) {
    return new Egress.Result(new Outcome.NotSent(cause, reason), List.of());
  }
}
