package io.cardlane.payment;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The rules for one request from the Gateway, while its connection is open. */
interface Request<A> {
  /**
   * Looks at the payment and answers, asks for a call, or does neither in order to wait.
   *
   * @param lastChance the budget is ending: it must answer, and must not ask for a call
   */
  @Nullable A consider(Turn turn, boolean lastChance);

  /** The answer when the ledger cannot be reached, from the last state known to be stored. */
  A withoutLedger(@Nullable Payment stored);

  /** What to record once it is known which answer, if any, reached the Gateway. */
  @Nullable Consumer<Turn> closing(@Nullable A written);
}
