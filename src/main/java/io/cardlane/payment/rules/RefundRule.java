package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A refund: answers with one that was made and is not yet told of, or else makes one. */
public final class RefundRule extends OperationRule {
  public RefundRule(OperationRequest request) {
    super(request);
  }

  @Override
  NextStep<OperationAnswer> decideNew(Change change, RequestProgress progress, Money asked) {
    Payment payment = change.payment();
    OperationRecord operation = find(payment, asked);
    boolean mine = operation != null && request.requestId().equals(operation.requestId());
    Confirmation inDoubt =
        payment
            .gateway()
            .confirmation(
                OperationKind.REFUND,
                told -> told.asked().equals(asked) && told.delivery().isInDoubt())
            .orElse(null);
    if (inDoubt != null && !mine) {
      return takeOver(change, progress, inDoubt);
    }
    if (operation != null
        && operation.is(CallState.APPROVED)
        && !operation.isAwaitedByAnother(request.requestId(), change.now())) {
      return confirm(
          change,
          progress,
          operation.amount(),
          change.amounts().refundedBy(operation),
          operation,
          null);
    }
    if (change.followsRestore() && operation == null) {
      TotalsCall.requireSince(change, progress.arrivedAt());
    }
    NextStep<OperationAnswer> wait = await(change, progress, operation);
    return wait != null ? wait : start(change, progress, operation, asked);
  }

  /** An equal refund whose answer may not have left may turn out to be this very one. */
  private NextStep<OperationAnswer> takeOver(
      Change change, RequestProgress progress, Confirmation inDoubt) {
    if (inDoubt.delivery().isBeingWritten(change.now())) {
      return progress.waitOr(IN_PROGRESS);
    }
    change.raise(
        Alert.REFUND_AMBIGUOUS,
        "request %s was taken for a retry of %s, whose answer may have reached the Gateway; if both stand, %s is still owed"
            .formatted(request.requestId(), inDoubt.requestId(), inDoubt.amount()));
    Confirmation moved = inDoubt.under(request.requestId());
    change.payment().gateway().remove(inDoubt);
    change.payment().gateway().add(moved);
    return repeat(change, progress, moved);
  }

  private NextStep<OperationAnswer> start(
      Change change, RequestProgress progress, @Nullable OperationRecord operation, Money asked) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    long amount = asked.minorUnits();
    if (amount > room(amounts)) {
      inferSettlement(change, amount - room(amounts));
    }
    boolean takenBack = operation != null && operation.is(CallState.TAKEN_BACK);
    if (amount > room(amounts) && !takenBack) {
      return tooLarge(change, room(amounts));
    }
    if (isAlreadyMade(change, asked) && !takenBack) {
      return confirmMade(change, progress, asked);
    }
    if (!payment.binding().refunds()) {
      return manual("This acquirer cannot refund " + payment.terms().method());
    }
    long left = amounts.captured() - amounts.refunded();
    if (amount > left) {
      return tooLarge(change, left);
    }
    if (amount > amounts.kept() && payment.hasOpen(Alert.CHARGEBACK)) {
      return manual("The shopper has disputed this payment, so a refund could pay twice");
    }
    return send(change, progress, operation, asked);
  }

  /** What is settled, and neither refunded nor about to be reported so. */
  private static long room(Amounts amounts) {
    return amounts.settled() - amounts.refundsConfirmed() - amounts.refundsUnreported();
  }

  /**
   * The Gateway refunds only what it has settled. Where the ledger lacks that settlement, a restore
   * has lost it, or its answer arrived although the connection seemed closed.
   */
  private void inferSettlement(Change change, long missing) {
    Payment payment = change.payment();
    long taken = change.amounts().awaitingSettlement();
    OperationRecord capture =
        payment.operation(each -> Comparison.isUnreportedCapture(payment, each)).orElse(null);
    if (taken < missing
        || !payment.gateway().isApproved()
        || (capture == null && !change.followsRestore())) {
      return;
    }
    long cancelled = change.amounts().cancelled().least();
    long room = change.amounts().asked() - change.amounts().settled() - cancelled;
    if (room < missing) {
      return;
    }
    // In partial mode the rest may be settled later; in the others there is one settlement.
    Money amount =
        change.money(
            payment.terms().mode() == GatewayMode.PARTIAL ? missing : Math.min(taken, room));
    Delivery heard = new Delivery();
    heard.markReported();
    String cause = "before " + request.requestId();
    payment
        .gateway()
        .add(
            new Confirmation(
                cause,
                OperationKind.CAPTURE,
                amount,
                amount,
                References.ofOperation(change.key(), OperationKind.CAPTURE, cause, 1),
                capture == null ? null : capture.reference(),
                heard));
    change.log("books", "settled", amount + ", since the Gateway asks for a refund of it");
  }

  /** Whether a refund that Cardlane did not ask for is, in all likelihood, the one meant. */
  private static boolean isAlreadyMade(Change change, Money asked) {
    Amounts amounts = change.amounts();
    long amount = asked.minorUnits();
    long spare =
        Math.min(amounts.otherRefunds(), -Comparison.owed(amounts) - amounts.chargedBack());
    AcquirerSide acquirer = change.payment().acquirer();
    return spare >= amount
        && (spare == amount
            || unasked(change.payment(), asked).isPresent()
            || amount > amounts.kept()
            || (change.followsRestore()
                && acquirer.first(AcquirerSide.Kind.REFUNDED, Entry::isUnidentified).isPresent()));
  }

  private NextStep<OperationAnswer> confirmMade(
      Change change, RequestProgress progress, Money asked) {
    if (hasTooManyAnswers(change.payment())) {
      return tooMany();
    }
    if (change.followsRestore()) {
      change.raise(Alert.REFUND_AMBIGUOUS, OperationSearch.afterRestore(asked));
    }
    String id = unasked(change.payment(), asked).map(Entry::id).orElse(null);
    return confirm(change, progress, asked, asked.minorUnits(), null, id);
  }

  private static Optional<Entry> unasked(Payment payment, Money amount) {
    return payment
        .acquirer()
        .first(
            AcquirerSide.Kind.REFUNDED,
            entry ->
                entry.reference() == null
                    && entry.amount().equals(amount)
                    && payment
                        .gateway()
                        .confirmation(OperationKind.REFUND, told -> told.id().equals(entry.id()))
                        .isEmpty());
  }

  private static NextStep<OperationAnswer> manual(String message) {
    return NextStep.answer(new OperationAnswer.Manual(message));
  }

  private static NextStep<OperationAnswer> tooLarge(Change change, long left) {
    return failure(
        "amount-too-large",
        "Only " + change.money(Math.max(0, left)) + " is settled and not yet refunded");
  }
}
