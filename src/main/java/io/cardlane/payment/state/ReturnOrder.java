package io.cardlane.payment.state;

import java.util.List;

/**
 * An operator's order to give money back to the shopper.
 *
 * @param amount in minor units, beyond what Cardlane would return by itself
 * @param earlierRefunds the references of the refunds that had ended by then
 */
public record ReturnOrder(long amount, List<String> earlierRefunds) {
  static final ReturnOrder NONE = new ReturnOrder(0, List.of());

  /** Whether the operator wants another try, whatever became of this one. */
  public boolean overrides(OperationRecord operation) {
    return earlierRefunds.contains(operation.reference());
  }
}
