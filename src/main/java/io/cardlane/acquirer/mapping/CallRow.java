package io.cardlane.acquirer.mapping;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.mapping.Replies.Subject;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One step's conversation: its calls in a row, and the pages of a look-up.
 *
 * @param cardSent an earlier call has carried the card, so the next need have no place for it
 */
record CallRow(
    Auth auth, AdapterType.Setup setup, Subject subject, @Nullable Card card, boolean cardSent) {
  /**
   * Makes the first of these calls that applies; empty if none does.
   *
   * @throws EvaluationException if it cannot be built
   */
  Optional<Exchange> begin(List<MappedCall> calls, Input input) {
    return MappedCall.first(cardSent ? calls : MappedCall.taking(card != null, calls), input)
        .map(call -> send(call, input, call.draft(setup, input), Search.Progress.NONE));
  }

  private Exchange send(
      MappedCall call, Input input, MappedCall.Draft draft, Search.Progress pages) {
    Function<Reply, Exchange> read =
        reply ->
            goOn(call, input, draft, call.replies.read(reply, input, call.lane(), subject, pages));
    return call.lane() == Lane.SECURE
        ? auth.secure(call, draft, requireNonNull(card), input, read)
        : auth.direct(call, draft, input, read);
  }

  private Exchange goOn(MappedCall call, Input input, MappedCall.Draft draft, Reading reading) {
    if (reading instanceof Reading.Ended ended) {
      // Secure Proxy reports a lost reply as a server error, so this is how a token call is lost.
      return Exchange.done(
          call.preparatory && !call.movesMoney() && ended.outcome() instanceof Outcome.Unknown open
              ? new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, open.reason())
              : ended.outcome());
    }
    Exchange next;
    try {
      next =
          reading instanceof Reading.NextPage page
              ? send(call, input, draft.with(page.query(), page.fields()), page.progress())
              : follow(call, input.with(((Reading.Next) reading).variables()));
    } catch (EvaluationException failure) {
      next = unbuilt(call, failure.reason());
    }
    return call.movesMoney() ? neverUnsent(next) : next;
  }

  private Exchange follow(MappedCall call, Input input) {
    return new CallRow(auth, setup, subject, card, cardSent || call.lane() == Lane.SECURE)
        .begin(call.then, input)
        .orElseGet(() -> unbuilt(call, "no call under 'then' applies"));
  }

  private static Exchange unbuilt(MappedCall last, String reason) {
    return Exchange.done(
        last.position.purpose().movesMoney()
            ? new Outcome.NotSent(Outcome.Cause.CREDENTIALS, reason)
            : new Outcome.Unknown(reason));
  }

  /** That a later call did nothing says nothing of the money that an earlier one may have moved. */
  private static Exchange neverUnsent(Exchange exchange) {
    if (exchange instanceof Exchange.Direct direct) {
      return new Exchange.Direct(direct.call(), direct.next().andThen(CallRow::neverUnsent));
    }
    if (exchange instanceof Exchange.Secure secure) {
      return new Exchange.Secure(secure.call(), secure.next().andThen(CallRow::neverUnsent));
    }
    if (exchange instanceof Exchange.CustomToken custom) {
      return new Exchange.CustomToken(
          custom.name(), custom.expression(), custom.next().andThen(CallRow::neverUnsent));
    }
    return ((Exchange.Done) exchange).outcome() instanceof Outcome.NotSent unsent
        ? Exchange.done(new Outcome.Unknown("a later call failed: " + unsent.reason()))
        : exchange;
  }
}
