package io.cardlane.payment.state;

import io.cardlane.model.Money;
import io.cardlane.model.Receipt;
import org.jspecify.annotations.Nullable;

/**
 * A second charge for the payment, beside the one that the Gateway knows of.
 *
 * @param lookUpNext the last void failed, so the charge's state is read before another
 * @param schedule null once it is gone, or left to an operator
 */
public record SpareCharge(
    String id,
    Binding binding,
    Receipt receipt,
    Money amount,
    boolean captured,
    boolean lookUpNext,
    @Nullable Schedule schedule) {
  public boolean isAlive() {
    return schedule != null;
  }

  public SpareCharge with(boolean isCaptured, boolean lookUp, @Nullable Schedule next) {
    return new SpareCharge(id, binding, receipt, amount, isCaptured, lookUp, next);
  }
}
