package io.cardlane.payment.rules;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** What the Gateway is told of a settlement, cancellation or refund. */
public sealed interface OperationAnswer {
  record Done(String id, BigDecimal value, @Nullable String code, String message)
      implements OperationAnswer {}

  /** Not done, or not yet confirmed: the Gateway should ask again. */
  record Failed(String code, String message) implements OperationAnswer {
    static final Failed NO_LEDGER = new Failed("ledger-unavailable", "The ledger did not answer");
  }

  /** Cannot be done here: the merchant must do it by hand. Never the answer to a settlement. */
  record Manual(String message) implements OperationAnswer {}
}
