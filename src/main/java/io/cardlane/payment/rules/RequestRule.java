package io.cardlane.payment.rules;

import io.cardlane.payment.state.Payment;
import org.jspecify.annotations.Nullable;

/** The rule for one request from the Gateway. It runs again after each call and each wait. */
public interface RequestRule<A> {
  NextStep<A> decide(Change change, RequestProgress progress);

  /** The answer when the ledger cannot be reached, from the last state known to be stored. */
  A withoutLedger(@Nullable Payment stored);

  /**
   * Whether deciding on this answer left something to confirm or retract.
   *
   * @param written whether the Gateway got it
   */
  boolean needsClosing(A decided, boolean written);

  /**
   * Records what became of the answer.
   *
   * @param written null if the Gateway got none
   */
  void close(Change change, long request, @Nullable A written);
}
