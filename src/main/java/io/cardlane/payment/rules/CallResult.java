package io.cardlane.payment.rules;

import io.cardlane.model.Hop;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.TimelineEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call that has ended. */
public record CallResult(NextCall call, Outcome outcome, List<Hop> hops) {
  /** Puts it in the timeline and in the books. */
  public void book(Change change) {
    change.payment().add(new TimelineEntry(change.now(), call.step(), label(), detail(), hops));
    call.take(change, outcome);
  }

  public String label() {
    return call.label(outcome);
  }

  public @Nullable String detail() {
    if (outcome instanceof Outcome.Declined declined) {
      return declined.code() + ": " + declined.message();
    }
    if (outcome instanceof Outcome.NotSent notSent) {
      return notSent.reason();
    }
    if (outcome instanceof Outcome.Totals totals) {
      return "%s held, %s captured, %s refunded"
          .formatted(totals.held(), totals.captured(), totals.refunded());
    }
    return outcome instanceof Outcome.Unknown unknown ? unknown.reason() : null;
  }
}
