package io.cardlane.payment.rules;

import io.cardlane.model.Outcome;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;

/**
 * How far an open request has got.
 *
 * @param number tells it from every other open request, also from repeats of its requestId
 * @param results of the calls that were made for it
 * @param outOfTime its budget is ending: a rule must answer, and may not call
 */
public record RequestProgress(
    long number, Instant arrivedAt, Instant deadline, List<CallResult> results, boolean outOfTime) {
  /** The outcomes of its calls of one type. */
  <C extends NextCall> List<Outcome> outcomes(Class<C> type, Predicate<C> test) {
    return results.stream()
        .filter(result -> type.isInstance(result.call()) && test.test(type.cast(result.call())))
        .map(CallResult::outcome)
        .toList();
  }

  /** By when it will have recorded whether its answer was written. */
  Instant closedBy(Change change) {
    return deadline.plus(change.moment().lease());
  }

  /** Waits for the payment to change, or gives this answer if there is no time left. */
  <A> NextStep<A> waitOr(A answer) {
    return outOfTime ? NextStep.answer(answer) : NextStep.none();
  }
}
