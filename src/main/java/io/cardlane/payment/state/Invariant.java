package io.cardlane.payment.state;

import io.cardlane.model.OperationKind;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;

/**
 * What must be true of every payment. An acquirer can break these, and is then believed; a rule may
 * not, nor make a breach worse.
 */
public enum Invariant {
  NO_MORE_LEAVES_A_HOLD_THAN_IT_HAD(
      amounts -> open(amounts, OperationKind.CAPTURE) - amounts.held()),
  NO_MORE_IS_REFUNDED_THAN_CAPTURED(
      amounts -> amounts.refunded() + open(amounts, OperationKind.REFUND) - amounts.captured()),
  NO_MORE_IS_SETTLED_THAN_CAPTURED(amounts -> amounts.settled() - amounts.captured()),
  NO_REFUND_IS_CONFIRMED_UNMADE(Invariant::refundsConfirmedUnmade),
  NO_MORE_IS_SETTLED_AND_CANCELLED_THAN_AUTHORIZED(
      amounts ->
          amounts.settled()
              + amounts.cancelled().least()
              - Math.max(amounts.asked(), amounts.authorized())),
  NO_APPROVAL_WITHOUT_THE_ACQUIRERS(
      amounts ->
          amounts.payment().gateway().isApproved()
                  && !amounts.payment().authorization().is(CallState.APPROVED)
              ? 1
              : 0),
  ONE_OPEN_OPERATION_AT_MOST(
      amounts ->
          amounts.payment().operations().stream().filter(each -> each.attempt().isOpen()).count()
              - 1);

  @SuppressWarnings("ImmutableEnumChecker") // Each is a pure function.
  private final ToLongFunction<Amounts> excess;

  Invariant(ToLongFunction<Amounts> excess) {
    this.excess = excess;
  }

  /** By how much each broken invariant is broken. */
  public static Map<Invariant, Long> breaches(Payment payment) {
    Map<Invariant, Long> breaches = new EnumMap<>(Invariant.class);
    if (payment.hasTerms()) {
      Amounts amounts = new Amounts(payment);
      for (Invariant invariant : values()) {
        long by = invariant.excess.applyAsLong(amounts);
        if (by > 0) {
          breaches.put(invariant, by);
        }
      }
    }
    return breaches;
  }

  /**
   * @throws IllegalStateException if any is broken by more than it was before
   */
  public static void check(Payment payment, Map<Invariant, Long> before) {
    breaches(payment)
        .forEach(
            (invariant, by) -> {
              if (by > before.getOrDefault(invariant, 0L)) {
                throw new IllegalStateException(
                    "it would break the invariant: "
                        + invariant.name().toLowerCase(Locale.ROOT).replace('_', ' '));
              }
            });
  }

  /** Each confirmation is held against its own refund, so one that failed hides no other. */
  private static long refundsConfirmedUnmade(Amounts amounts) {
    Payment payment = amounts.payment();
    long unmade = Math.max(0, -amounts.otherRefunds());
    for (OperationRecord operation : payment.operations()) {
      long told =
          payment
              .gateway()
              .total(OperationKind.REFUND, each -> operation.reference().equals(each.operation()));
      unmade += Math.max(0, told - amounts.refundedBy(operation));
    }
    return unmade;
  }

  private static long open(Amounts amounts, OperationKind kind) {
    return amounts
        .payment()
        .operation(operation -> operation.kind() == kind && operation.attempt().isOpen())
        .map(operation -> operation.amount().minorUnits())
        .orElse(0L);
  }
}
