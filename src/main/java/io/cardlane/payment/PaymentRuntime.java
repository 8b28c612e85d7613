package io.cardlane.payment;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.payment.PaymentUpdates.Saved;
import io.cardlane.payment.PaymentUpdates.Update;
import io.cardlane.payment.rules.CallResult;
import io.cardlane.payment.rules.Change;
import io.cardlane.payment.rules.NextStep;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** What open requests and the background share. */
record PaymentRuntime(PaymentUpdates updates, CallSender calls, BackgroundWork background) {
  /** Books a call's result and decides what follows, in one write that outlasts a short outage. */
  <A> Mono<Saved<A>> book(
      Saved<?> sent, CallResult result, Function<Change, NextStep<A>> decision) {
    Update<A> update = new Update<>(result::book, decision);
    return updates
        .applyAfter(sent, update)
        .onErrorResume(
            LedgerUnavailableException.class,
            down -> background.insist(updates.apply(sent.change().key(), update)));
  }
}
