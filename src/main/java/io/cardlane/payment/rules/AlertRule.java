package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Callback;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps one alert open for each condition that a payment is in, and closes it when that ends. */
public final class AlertRule {
  private static final Duration UNKNOWN_PATIENCE = Duration.ofMinutes(10);
  private static final Duration PENDING_PATIENCE = Duration.ofDays(2);
  private static final Duration REFUND_PATIENCE = Duration.ofHours(1);
  private static final Duration CALLBACK_PATIENCE = Duration.ofMinutes(5);

  private AlertRule() {}

  /** Runs before every save. */
  public static void review(Change change) {
    Payment payment = change.payment();
    List<PaymentAlert> alerts = new ArrayList<>();
    payment.alerts().stream().filter(alert -> alert.condition() == null).forEach(alerts::add);
    for (Condition condition : conditions(payment)) {
      PaymentAlert old = alertFor(payment, condition);
      if (old != null && (old.handled() || old.is(condition.alert()))) {
        alerts.add(
            new PaymentAlert(
                old.code(), condition.message(), old.since(), condition.name(), old.handled()));
      } else if (!condition.from().isAfter(change.now())) {
        alerts.add(change.open(condition.alert(), condition.message(), condition.name()));
      }
    }
    payment.setAlerts(alerts);
  }

  /** Marks every alert as handled, with every condition that the payment is in by now. */
  static void accept(Change change) {
    Payment payment = change.payment();
    List<PaymentAlert> alerts = new ArrayList<>(payment.alerts());
    for (Condition condition : conditions(payment)) {
      if (alertFor(payment, condition) == null && !condition.from().isAfter(change.now())) {
        alerts.add(
            new PaymentAlert(
                condition.alert().code(),
                condition.message(),
                change.now(),
                condition.name(),
                true));
      }
    }
    payment.setAlerts(alerts.stream().map(PaymentAlert::asHandled).toList());
  }

  /** When the next alert opens if nothing changes. */
  static @Nullable Instant dueAt(Payment payment) {
    return conditions(payment).stream()
        .filter(condition -> alertFor(payment, condition) == null)
        .map(Condition::from)
        .min(Comparator.naturalOrder())
        .orElse(null);
  }

  private static @Nullable PaymentAlert alertFor(Payment payment, Condition condition) {
    return payment.alerts().stream()
        .filter(
            alert ->
                condition.name().equals(alert.condition())
                    || (PaymentAlert.UNNAMED_CONDITION.equals(alert.condition())
                        && alert.is(condition.alert())))
        .findFirst()
        .orElse(null);
  }

  private static List<Condition> conditions(Payment payment) {
    List<Condition> conditions = new ArrayList<>(Comparison.of(payment).conditions());
    addUnknown(conditions, payment, payment.authorization(), payment.reference(), "authorisation");
    for (OperationRecord operation : payment.operations()) {
      addUnknown(
          conditions,
          payment,
          operation.attempt(),
          operation.reference(),
          operation.kind().label());
      addPending(conditions, operation);
      addRefused(conditions, payment, operation);
      addUnreported(conditions, payment, operation);
    }
    Callback callback = payment.callback();
    GatewaySide.Verdict verdict = payment.gateway().verdict();
    if (callback.hasFailed() && verdict != null) {
      Instant from =
          callback.dueAt() == null ? Instant.EPOCH : verdict.at().plus(CALLBACK_PATIENCE);
      String message = "the Gateway has not taken the final status";
      conditions.add(new Condition("callback", Alert.CALLBACK_FAILING, from, message));
    }
    return conditions;
  }

  private static void addUnknown(
      List<Condition> conditions, Payment payment, Attempt attempt, String reference, String what) {
    if (attempt.is(CallState.UNKNOWN)
        || (attempt.is(CallState.SENDING) && attempt.earlierSendUnknown())) {
      conditions.add(
          new Condition(
              "unknown " + reference,
              Alert.UNKNOWN_TOO_LONG,
              attempt.since().plus(payment.binding().absentAfter()).plus(UNKNOWN_PATIENCE),
              "look-ups cannot tell what became of the " + what));
    }
  }

  private static void addPending(List<Condition> conditions, OperationRecord operation) {
    if (operation.is(CallState.PENDING)) {
      conditions.add(
          new Condition(
              "pending " + operation.reference(),
              Alert.UNKNOWN_TOO_LONG,
              operation.attempt().since().plus(PENDING_PATIENCE),
              "the acquirer has not confirmed the " + operation.kind().label()));
    }
  }

  /** Lasts through further tries, until one succeeds or the Gateway no longer needs it. */
  private static void addRefused(
      List<Condition> conditions, Payment payment, OperationRecord operation) {
    int refusals =
        operation.origin().earlierRefusals() + (operation.is(CallState.DECLINED) ? 1 : 0);
    if (operation.isOwn() || refusals < 2 || operation.is(CallState.APPROVED)) {
      return;
    }
    List<OperationRecord> all = payment.operations();
    boolean over =
        all.subList(all.indexOf(operation) + 1, all.size()).stream()
                .anyMatch(later -> later.isLike(operation.kind(), operation.amount()))
            || payment
                .gateway()
                .confirmation(
                    operation.kind(), told -> told.requestId().equals(operation.requestId()))
                .isPresent()
            || (operation.kind() == OperationKind.CAPTURE && new Amounts(payment).open() == 0);
    if (!over) {
      String what = operation.kind().label() + " of " + operation.amount();
      conditions.add(
          new Condition(
              "refused " + what,
              Alert.OPERATION_REFUSED,
              Instant.EPOCH,
              "the acquirer keeps refusing the " + what));
    }
  }

  private static void addUnreported(
      List<Condition> conditions, Payment payment, OperationRecord operation) {
    if (operation.kind() == OperationKind.REFUND
        && !operation.isOwn()
        && operation.is(CallState.APPROVED)
        && payment
            .gateway()
            .confirmationOf(operation)
            .filter(told -> told.delivery().isReported())
            .isEmpty()) {
      conditions.add(
          new Condition(
              "unreported " + operation.reference(),
              Alert.REFUND_UNREPORTED,
              operation.refusalReported()
                  ? Instant.EPOCH
                  : operation.attempt().since().plus(REFUND_PATIENCE),
              "a refund of "
                  + operation.amount()
                  + " was made, and the Gateway is not known to have heard so"));
    }
  }
}
