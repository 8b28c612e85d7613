package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Outcome;
import java.util.function.Function;

/** The conversations that charges and refunds share. Both live at a URL that we choose. */
final class PixExchanges {
  private PixExchanges() {}

  /** A repeat is refused in the same words as a bad request, so only a read tells them apart. */
  static Exchange sendOrRead(
      DirectCall call, Function<Reply, Outcome> sent, Function<Reply, Outcome> read) {
    return new Exchange.Direct(
        call,
        reply -> {
          if (reply.isSuccess()) {
            Outcome outcome = sent.apply(reply);
            return Exchange.done(
                outcome instanceof Outcome.Absent
                    ? new Outcome.Unknown("accepted but not carried out")
                    : outcome);
          }
          Outcome error = PixErrors.outcome(reply);
          return error instanceof Outcome.Declined
              ? then(
                  read(call.url(), read), found -> Exchange.done(afterRefusal(reply, error, found)))
              : Exchange.done(error);
        });
  }

  static Exchange read(String url, Function<Reply, Outcome> state) {
    return Exchange.send(
        DirectCall.query("GET", url),
        reply -> {
          if (reply.isSuccess()) {
            return state.apply(reply);
          }
          return PixErrors.isNotFound(reply) ? new Outcome.Absent() : PixErrors.cannotTell(reply);
        });
  }

  /** Goes on from the outcome of a conversation of direct calls. */
  static Exchange then(Exchange first, Function<Outcome, Exchange> next) {
    return first instanceof Exchange.Direct direct
        ? new Exchange.Direct(direct.call(), reply -> then(direct.next().apply(reply), next))
        : next.apply(((Exchange.Done) first).outcome());
  }

  private static Outcome afterRefusal(Reply reply, Outcome refusal, Outcome found) {
    if (found instanceof Outcome.Absent) {
      return reply.status() == 409
          ? new Outcome.Unknown("a duplicate that cannot be read yet")
          : refusal;
    }
    return found instanceof Outcome.NotSent
        ? new Outcome.Unknown("refused, perhaps as a repeat")
        : found;
  }
}
