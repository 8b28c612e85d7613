package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.CardNumbers;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import io.cardlane.payment.state.Schedule;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;

/** The things that an operator can do. A mistake fails with {@link RefusedException}. */
public final class OperatorRule {
  /** The code of the refusal of an acquirer's id that has another owner. */
  public static final String ID_CLAIMED = "id-claimed";

  private static final Duration RESEND_TIME = Duration.ofMinutes(10);

  private OperatorRule() {}

  public static void lookUpNow(Change change, String operator) {
    Payment payment = change.payment();
    WebhookRule.lookUpWhatIsOpen(change);
    if (payment.alerts().stream().anyMatch(alert -> !alert.handled())) {
      WebhookRule.takeHint(change);
    }
    Schedule retry = payment.undoRetry();
    payment.retryUndo(retry == null ? null : retry.at(change.now()));
    if (TimerRule.dueAt(payment) == null) {
      throw nothingUnknown();
    }
    change.log("operator", "look-up", operator);
  }

  public static void resendCallback(Change change, String operator) {
    Payment payment = change.payment();
    if (payment.gateway().verdict() == null
        || !payment.hasTerms()
        || payment.terms().callbackUrl() == null
        || change.amounts().isRestCancelled()) {
      throw new RefusedException(
          "no-callback",
          "A callback needs a final status, a usable callbackUrl and a payment that is not cancelled");
    }
    change.log("operator", "resend-callback", operator);
    Verdicts.callBack(change, Moment.later(change.now().plus(RESEND_TIME), payment.cancelsAt()));
  }

  public static void resolve(Change change, String operator, Resolution resolution) {
    Payment payment = change.payment();
    if (resolution.reason().isBlank()) {
      throw new RefusedException("reason-missing", "Say why: the reason is kept with the payment");
    }
    change.log(
        "resolve",
        resolution.finding().name().toLowerCase(Locale.ROOT),
        operator + ": " + CardNumbers.mask(resolution.reason()));
    Optional<OperationRecord> operation = payment.operation(open -> open.attempt().isAwaited());
    if (resolution.finding() == Resolution.Finding.HANDLED) {
      handle(change);
    } else if (operation.isPresent()) {
      resolveOperation(change, operation.get(), resolution);
    } else if (payment.authorization().isAwaited()) {
      resolveAuthorization(change, resolution);
    } else {
      throw nothingUnknown();
    }
  }

  /** Keeps on the payment that an operator gave it an id which has another owner. */
  public static void refuseId(Change change, String operator, Throwable refusal) {
    change.raise(
        Alert.ID_CONFLICT, operator + "'s resolution was refused. " + refusal.getMessage());
  }

  /** Accepts the payment as it stands. A difference that changes raises its alert again. */
  private static void handle(Change change) {
    Payment payment = change.payment();
    if (payment.alerts().stream().allMatch(PaymentAlert::handled)) {
      throw new RefusedException("nothing-to-handle", "This payment has no open alert");
    }
    if (mayHavePaidByHand(change)) {
      payment.leaveUndoingToAPerson();
    }
    giveUpTakenBack(change);
    AlertRule.accept(change);
  }

  /** Ends the wait for the acquirer to retry what it took back. */
  static void giveUpTakenBack(Change change) {
    for (OperationRecord operation : change.payment().operations()) {
      if (operation.is(CallState.TAKEN_BACK)) {
        Attempt attempt = operation.attempt();
        attempt.decline(
            new Outcome.Declined(requireNonNull(attempt.code()), requireNonNull(attempt.message())),
            change.moment());
        operation.reportRefusal(GatewaySide.FOR_CERTAIN);
      }
    }
  }

  private static boolean mayHavePaidByHand(Change change) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    Comparison comparison = Comparison.of(payment);
    Comparison.Undo undo = comparison.undo();
    long beingReturned =
        undo != null && undo.kind() == OperationKind.REFUND ? undo.amount().minorUnits() : 0;
    return comparison.byHand()
        || payment.hasOpen(Alert.HOLD_NOT_RELEASED)
        || Comparison.owed(amounts) > beingReturned
        || (amounts.awaitingSettlement() > 0
            && comparison.conditions().stream()
                .anyMatch(each -> !each.from().isAfter(change.now())));
  }

  private static void resolveOperation(
      Change change, OperationRecord operation, Resolution resolution) {
    if (resolution.finding() == Resolution.Finding.ABSENT) {
      OperationResults.provedAbsent(change, operation, true);
      return;
    }
    // A refund with no id of its own could later be mistaken for an equal one.
    if (operation.kind() == OperationKind.REFUND) {
      requireId(resolution, operation.attempt());
    }
    String conflict = Ownership.conflict(change, operation, Receipt.of(resolution.acquirerId()));
    if (conflict != null) {
      throw new RefusedException(ID_CLAIMED, "The acquirer id " + conflict);
    }
    OperationResults.take(change, operation, outcome(resolution, false));
  }

  private static void resolveAuthorization(Change change, Resolution resolution) {
    Payment payment = change.payment();
    if (resolution.finding() == Resolution.Finding.ABSENT) {
      if (payment.authorization().is(CallState.PENDING)) {
        throw new RefusedException(
            "not-absent", "The acquirer has acknowledged this payment, so it is not absent");
      }
      AuthorizationResults.provedAbsent(change, true);
      return;
    }
    requireId(resolution, payment.authorization());
    String id = resolution.acquirerId();
    PaymentKey owner =
        id == null ? null : change.owner(Ownership.ofCharge(change.key(), payment.binding(), id));
    if (owner != null) {
      throw new RefusedException(
          ID_CLAIMED, "The acquirer id " + id + " belongs to payment " + owner);
    }
    // The operator has seen the acquirer's books, which settles what a reversal did.
    payment.reversalSent(false);
    AuthorizationResults.take(change, outcome(resolution, payment.terms().paysAtOnce()));
  }

  private static void requireId(Resolution resolution, Attempt attempt) {
    if (resolution.finding() == Resolution.Finding.APPROVED
        && resolution.acquirerId() == null
        && attempt.id() == null) {
      throw new RefusedException(
          "id-missing", "Give the acquirer's id for it: later calls and look-ups need it");
    }
  }

  private static Outcome outcome(Resolution resolution, boolean paid) {
    return resolution.finding() == Resolution.Finding.APPROVED
        ? new Outcome.Approved(Receipt.of(resolution.acquirerId()), null, paid)
        : new Outcome.Declined("operator", "An operator found that the acquirer refused it");
  }

  private static RefusedException nothingUnknown() {
    return new RefusedException("nothing-unknown", "Nothing in this payment is unknown or pending");
  }
}
