package io.cardlane.payment.rules;

import io.cardlane.model.Money;
import io.cardlane.payment.state.Terms;
import java.math.BigDecimal;

/** A request that is the sender's mistake. Nothing of it was stored or sent. */
public final class RefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String code;

  public RefusedException(String code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  /** Reads a request's value in the payment's currency. */
  static Money unlessMoney(BigDecimal value, Terms terms) {
    try {
      return new Money(value, terms.amount().currency());
    } catch (IllegalArgumentException wrong) {
      throw new RefusedException("invalid-amount", "value: " + wrong.getMessage());
    }
  }

  public String code() {
    return code;
  }
}
