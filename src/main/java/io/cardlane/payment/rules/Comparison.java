package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds what the acquirer did against what the Gateway was told. A payment is balanced when this
 * gives no call and no condition.
 *
 * @param undo the next call that gives back what nobody was promised
 * @param byHand money should go back that Cardlane cannot or may not return
 */
record Comparison(@Nullable Undo undo, boolean byHand, List<Condition> conditions) {
  record Undo(OperationKind kind, Money amount) {}

  private static final Comparison BALANCED = new Comparison(null, false, List.of());
  private static final Duration RELEASE_PATIENCE = Duration.ofMinutes(10);

  /** The Gateway retries a request for a day. */
  static final Duration GATEWAY_PATIENCE = Duration.ofDays(1);

  static Comparison of(Payment payment) {
    if (!payment.hasTerms() || !payment.isBound()) {
      return BALANCED;
    }
    Amounts amounts = new Amounts(payment);
    List<Condition> conditions = new ArrayList<>();
    long owed = owed(amounts);
    long returnable =
        Math.max(0, Math.min(owed, unpromised(amounts) + payment.returnOrder().amount()));
    addDifference(conditions, amounts, owed - returnable);
    addUnsettled(conditions, amounts);
    Undo release = release(amounts);
    Undo refund =
        returnable > 0 ? new Undo(OperationKind.REFUND, payment.terms().money(returnable)) : null;
    Undo next = null;
    boolean byHand = false;
    for (Undo undo :
        Stream.concat(Stream.ofNullable(release), Stream.ofNullable(refund)).toList()) {
      String obstacle = obstacle(amounts, undo.kind());
      addUndoTrouble(conditions, payment, undo, obstacle);
      byHand |= obstacle != null;
      next = next == null && obstacle == null ? undo : next;
    }
    return new Comparison(next, byHand, conditions);
  }

  /**
   * How much more the shopper is out of pocket than the Gateway believes, leaving aside what it is
   * about to settle or to hear of. Below zero, the merchant is short.
   */
  static long owed(Amounts amounts) {
    long believed = amounts.settled() - amounts.refundsConfirmed();
    return amounts.kept() - believed - amounts.awaitingSettlement() + amounts.refundsUnreported();
  }

  /**
   * What was taken for a part that the Gateway will never settle, and has not gone back. Money
   * beyond an order that stands, such as a second Pix, is for a person.
   */
  static long unpromised(Amounts amounts) {
    long promised = amounts.settled() + amounts.open();
    long taken = promised == 0 ? amounts.captured() : Math.min(amounts.captured(), amounts.asked());
    return taken - promised - Math.max(0, amounts.otherRefunds()) - amounts.chargedBack();
  }

  private static @Nullable Undo release(Amounts amounts) {
    Payment payment = amounts.payment();
    // A capture that was taken back needs its hold, since the acquirer may try it again.
    if (payment.gateway().verdict() == null
        || amounts.open() > 0
        || amounts.settled() > amounts.captured()) {
      return null;
    }
    if (payment.authorization().is(CallState.PENDING)) {
      return new Undo(OperationKind.CANCEL, payment.terms().amount());
    }
    return amounts.held() > 0
        ? new Undo(OperationKind.CANCEL, payment.terms().money(amounts.held()))
        : null;
  }

  /** Why Cardlane makes no such call by itself; null if it does. */
  private static @Nullable String obstacle(Amounts amounts, OperationKind kind) {
    Payment payment = amounts.payment();
    if (payment.undoneByHand()) {
      return "a person has taken that over";
    }
    if (kind == OperationKind.REFUND && !payment.binding().refunds()) {
      return "this acquirer cannot refund it";
    }
    for (OperationRecord own : payment.operations()) {
      if (own.isOwn() && own.kind() == kind && !payment.returnOrder().overrides(own)) {
        boolean refund = kind == OperationKind.REFUND;
        if (own.is(CallState.TAKEN_BACK) || (refund && own.is(CallState.DECLINED))) {
          return "the acquirer refused the " + kind.label() + " with code " + own.attempt().code();
        }
        if (refund
            && own.is(CallState.APPROVED)
            && amounts.refundedBy(own) != own.amount().minorUnits()) {
          return "the acquirer refunded another amount than was asked";
        }
      }
    }
    return null;
  }

  private static void addUndoTrouble(
      List<Condition> conditions, Payment payment, Undo undo, @Nullable String obstacle) {
    String name = undo.kind().label() + " " + undo.amount();
    Schedule retry = payment.undoRetry();
    if (obstacle != null && undo.kind() == OperationKind.REFUND) {
      // Nobody is told to pay before the acquirer has been asked whether it already has.
      if (!TotalsCall.isAwaited(payment)
          || payment.hasOpen(Alert.MANUAL_REFUND_NEEDED)
          || payment.undoneByHand()) {
        String message = undo.amount() + " must go back to the shopper, and " + obstacle;
        conditions.add(new Condition(name, Alert.MANUAL_REFUND_NEEDED, Instant.EPOCH, message));
      }
    } else if (obstacle != null || retry != null) {
      boolean atOnce =
          retry == null
              || obstacle != null
              || payment.has(
                  own ->
                      own.isOwn() && (own.isRefusedAgain() || own.origin().earlierRefusals() > 1));
      Instant from = atOnce ? Instant.EPOCH : requireNonNull(retry).since().plus(RELEASE_PATIENCE);
      String message = "the shopper's " + undo.amount() + " is not yet released";
      conditions.add(new Condition(name, Alert.HOLD_NOT_RELEASED, from, message));
    }
  }

  private static void addDifference(List<Condition> conditions, Amounts amounts, long owed) {
    Payment payment = amounts.payment();
    // A chargeback has an alert of its own.
    long difference = owed < 0 ? Math.min(0, owed + amounts.chargedBack()) : owed;
    Money amount = payment.terms().money(Math.abs(difference));
    String message =
        difference > 0
            ? "the shopper is owed " + amount + ", which the Gateway does not know of"
            : "the merchant has " + amount + " less than the Gateway believes";
    List<OperationRecord> takenBack =
        payment.operations().stream().filter(each -> each.is(CallState.TAKEN_BACK)).toList();
    for (OperationRecord operation : takenBack) {
      String failure =
          "the acquirer took back the " + operation.kind().label() + " of " + operation.amount();
      conditions.add(
          new Condition(
              "taken back " + operation.reference(),
              Alert.LATE_FAILURE,
              Instant.EPOCH,
              difference == 0 ? failure : failure + "; " + message));
    }
    if (difference != 0 && takenBack.isEmpty()) {
      conditions.add(
          new Condition("difference " + difference, Alert.AMOUNT_DIFFERS, Instant.EPOCH, message));
    }
  }

  /** Money that is held or taken, and that the Gateway has neither settled nor cancelled. */
  private static void addUnsettled(List<Condition> conditions, Amounts amounts) {
    Payment payment = amounts.payment();
    boolean inParts = amounts.settled() > 0 || !payment.gateway().partialCancels().isEmpty();
    long taken = Math.min(amounts.awaitingSettlement(), amounts.kept());
    if (amounts.open() == 0 || (taken <= 0 && !(inParts && amounts.held() > 0))) {
      return;
    }
    Instant overdue =
        payment
            .authorization()
            .since()
            .plusSeconds(payment.terms().delays().toAutoSettle())
            .plus(GATEWAY_PATIENCE);
    if (taken <= 0) {
      String message = "part was settled or cancelled, and the rest of the hold never was";
      conditions.add(new Condition("held", Alert.HOLD_NEVER_SETTLED, overdue, message));
      return;
    }
    String name = "unsettled " + taken;
    String message = payment.terms().money(taken) + " was taken and is not settled";
    if (!amounts.cancelled().isCertain()) {
      String doubt = "; a cancel's value may be in cents, so nothing is returned for it";
      conditions.add(new Condition(name, Alert.REQUEST_AMBIGUOUS, Instant.EPOCH, message + doubt));
    } else if (payment.terms().mode() == GatewayMode.TOTAL
        && amounts.settled() > 0
        && !payment.has(each -> isUnreportedCapture(payment, each))) {
      conditions.add(new Condition(name, Alert.AMOUNT_DIFFERS, Instant.EPOCH, message));
    } else {
      conditions.add(new Condition(name, Alert.PAYMENT_NEVER_SETTLED, overdue, message));
    }
  }

  static boolean isUnreportedCapture(Payment payment, OperationRecord operation) {
    return operation.kind() == OperationKind.CAPTURE
        && operation.is(CallState.APPROVED)
        && payment.gateway().confirmationOf(operation).isEmpty();
  }
}
