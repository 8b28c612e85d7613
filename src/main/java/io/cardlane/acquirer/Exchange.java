package io.cardlane.acquirer;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import java.util.function.Function;

/** A conversation with an acquirer, as a value: the next call and how to go on from its reply. */
public sealed interface Exchange {
  record Done(Outcome outcome) implements Exchange {}

  record Direct(DirectCall call, Function<Reply, Exchange> next) implements Exchange {}

  record Secure(SecureCall call, Function<Reply, Exchange> next) implements Exchange {}

  /**
   * Has Secure Proxy derive a value from card data, such as a signature.
   *
   * @param expression JsonLogic, which may hold secrets and placeholders
   */
  record CustomToken(String name, JsonNode expression, Function<CardToken, Exchange> next)
      implements Exchange {
    @Override
    public String toString() {
      return "[custom token " + name + "]";
    }
  }

  static Exchange done(Outcome outcome) {
    return new Done(outcome);
  }

  static Exchange send(DirectCall call, Function<Reply, Outcome> read) {
    return new Direct(call, reply -> done(read.apply(reply)));
  }

  static Exchange send(SecureCall call, Function<Reply, Outcome> read) {
    return new Secure(call, reply -> done(read.apply(reply)));
  }
}
