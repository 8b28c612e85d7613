package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Terms;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A settlement: counts money that was taken, and captures what is still needed. */
public final class SettleRule extends OperationRule {
  public SettleRule(OperationRequest request) {
    super(request);
  }

  @Override
  NextStep<OperationAnswer> decideNew(Change change, RequestProgress progress, Money asked) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    boolean fits = asked.minorUnits() <= room(amounts);
    NextStep<OperationAnswer> repeat = decideIfRepeat(change, progress, asked, fits);
    if (repeat != null) {
      return repeat;
    }
    if (!payment.gateway().isApproved()
        || payment.terms().verificationOnly()
        || amounts.isRestCancelled()) {
      String state = amounts.isRestCancelled() ? "cancelled" : "not approved for settlement";
      return failure("not-approved", "The payment is " + state);
    }
    if (!fits) {
      return tooLarge(change, room(amounts));
    }
    long unsettled = amounts.captured() - amounts.settled();
    if (unsettled < 0) {
      return takenBack();
    }
    long needed = asked.minorUnits() - unsettled;
    boolean needsCall = needed > 0 && amounts.held() > 0;
    Money capture = needsCall ? toCapture(amounts, needed) : asked;
    OperationRecord operation = find(payment, capture);
    NextStep<OperationAnswer> wait = await(change, progress, operation);
    if (wait != null) {
      return wait;
    }
    if (!needsCall) {
      return count(change, progress, asked, Math.min(unsettled, amounts.kept()));
    }
    return needed > amounts.held()
        ? tooLarge(change, amounts.held() + unsettled)
        : send(change, progress, operation, capture);
  }

  /** An equal settlement under a new id may be a retry or a second part. Null if it is a part. */
  private @Nullable NextStep<OperationAnswer> decideIfRepeat(
      Change change, RequestProgress progress, Money asked, boolean fits) {
    Payment payment = change.payment();
    GatewaySide gateway = payment.gateway();
    Predicate<Confirmation> equal = told -> told.asked().equals(asked);
    Confirmation earlier =
        gateway
            .confirmation(OperationKind.CAPTURE, equal.and(told -> told.delivery().isInDoubt()))
            .or(() -> gateway.confirmation(OperationKind.CAPTURE, equal))
            .orElse(null);
    if (earlier == null) {
      return null;
    }
    if (!fits) {
      return repeat(change, progress, earlier);
    }
    if (earlier.delivery().isBeingWritten(change.now())) {
      return progress.waitOr(IN_PROGRESS);
    }
    boolean addsUp =
        payment.terms().mode() == GatewayMode.PARTIAL || change.amounts().isPaidAtOnce();
    if (addsUp && earlier.delivery().isReported()) {
      return null;
    }
    change.raise(
        Alert.REQUEST_AMBIGUOUS,
        "settlement %s was taken for a repeat of %s; if it was a second part, %s is not settled"
            .formatted(request.requestId(), earlier.requestId(), asked));
    return repeat(change, progress, earlier);
  }

  /** What the Gateway may still settle, with a cancel whose unit is in doubt at its smallest. */
  private static long room(Amounts amounts) {
    if (amounts.open() == 0) {
      return 0;
    }
    // A first settlement may take all that the acquirer authorised beyond the order.
    long limit =
        amounts.settled() == 0 ? Math.max(amounts.asked(), amounts.authorized()) : amounts.asked();
    return limit - amounts.settled() - amounts.cancelled().least();
  }

  /**
   * Where more parts will come and the hold takes one capture, that capture takes all that is not
   * cancelled; what is cancelled later is refunded.
   */
  private static Money toCapture(Amounts amounts, long needed) {
    Payment payment = amounts.payment();
    Terms terms = payment.terms();
    Binding binding = payment.binding();
    if (terms.mode() != GatewayMode.PARTIAL || binding.multipleCaptures() || !binding.refunds()) {
      return terms.money(needed);
    }
    long cancelled = payment.gateway().cancelled(terms.amount(), needed).least();
    return terms.money(Math.max(needed, Math.min(amounts.held(), amounts.asked() - cancelled)));
  }

  private NextStep<OperationAnswer> count(
      Change change, RequestProgress progress, Money asked, long available) {
    Payment payment = change.payment();
    if (available <= 0) {
      return tooLarge(change, 0);
    }
    if (hasTooManyAnswers(payment)) {
      return tooMany();
    }
    OperationRecord capture =
        payment.operation(each -> Comparison.isUnreportedCapture(payment, each)).orElse(null);
    return confirm(change, progress, asked, available, capture, null);
  }

  private static NextStep<OperationAnswer> tooLarge(Change change, long left) {
    return failure("amount-too-large", "Only " + change.money(left) + " is left to settle");
  }
}
