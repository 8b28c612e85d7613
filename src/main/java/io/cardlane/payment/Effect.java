package io.cardlane.payment;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import java.time.Instant;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** An outbound call that a rule asks for. It is made only after the rule's change is on disk. */
sealed interface Effect {
  /** Its name in timelines and metrics. */
  String step();

  /** What the timeline calls this outcome. */
  default String label(Outcome outcome) {
    return outcome.label();
  }

  /** The rule that takes its outcome. */
  BiConsumer<Turn, Outcome> then();

  /**
   * A conversation with an acquirer.
   *
   * @param notAfter it must not begin later than this, when others may take it for abandoned
   */
  record Call(
      String step,
      Binding binding,
      @Nullable SecureProxy proxy,
      Instant notAfter,
      BiFunction<Adapter, Caller, Exchange> exchange,
      BiConsumer<Turn, Outcome> then)
      implements Effect {
    static Call direct(
        Turn turn,
        String step,
        Binding binding,
        BiFunction<Adapter, Caller, Exchange> exchange,
        BiConsumer<Turn, Outcome> then) {
      return new Call(step, binding, null, turn.leaseEnd(), exchange, then);
    }
  }

  record Callback(Secret url, Answer answer, BiConsumer<Turn, Outcome> then) implements Effect {
    @Override
    public String step() {
      return "callback";
    }

    @Override
    public String label(Outcome outcome) {
      return outcome instanceof Outcome.Approved ? "delivered" : "failed";
    }
  }
}
