package io.cardlane.payment.rules;

import io.cardlane.model.CardNumbers;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.ReturnOrder;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An operator gives back what the shopper is owed. {@link UndoRule} then makes the refund. */
public final class ReturnRule {
  private ReturnRule() {}

  /**
   * @param amount what the operator saw to be owed, which guards against a change since then
   * @throws RefusedException if that is not what Cardlane can return now
   */
  public static void order(Change change, String operator, BigDecimal amount, String reason) {
    Payment payment = change.payment();
    if (reason.isBlank()) {
      throw new RefusedException("reason-missing", "Say why: the reason is kept with the payment");
    }
    RefusedException refusal = refusal(payment);
    if (refusal != null) {
      throw refusal;
    }
    Amounts amounts = change.amounts();
    Money owed = change.money(Comparison.owed(amounts));
    if (owed.amount().compareTo(amount) != 0) {
      throw new RefusedException(
          "amount-differs", "The shopper is owed " + owed + ", and only that can be returned");
    }
    OperatorRule.giveUpTakenBack(change);
    List<String> ended =
        payment.operations().stream()
            .filter(each -> each.kind() == OperationKind.REFUND && !each.is(CallState.UNSENT))
            .map(OperationRecord::reference)
            .toList();
    payment.orderReturn(new ReturnOrder(owed.minorUnits() - Comparison.unpromised(amounts), ended));
    payment.retryUndo(null);
    // Somebody may have returned it in the acquirer's portal a moment ago.
    payment.totalsCheck().require(change.moment());
    change.log("operator", "return", operator + ": " + owed + ", " + CardNumbers.mask(reason));
  }

  /** Why nothing can be returned; null if what is owed can. */
  static @Nullable RefusedException refusal(Payment payment) {
    long owed = TotalsCall.hasMoney(payment) ? Comparison.owed(new Amounts(payment)) : 0;
    if (owed <= 0) {
      return new RefusedException("nothing-owed", "The shopper is owed nothing on this payment");
    }
    if (payment.undoneByHand()) {
      return new RefusedException(
          "handled-by-hand",
          "This payment was marked as handled, so the money may have been returned by hand");
    }
    if (!payment.binding().refunds()) {
      return new RefusedException(
          "cannot-refund", "This acquirer cannot refund it: pay the shopper in another way");
    }
    Comparison.Undo undo = Comparison.of(payment).undo();
    if (payment.isBusy() || (undo != null && undo.amount().minorUnits() == owed)) {
      return new RefusedException(
          "in-progress", "Money is already moving on this payment: look again when that has ended");
    }
    return null;
  }
}
