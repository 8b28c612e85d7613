package io.cardlane.payment;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import java.util.function.Predicate;

/** A payment's money, summed from its confirmed operations. */
record Totals(Payment payment) {
  Money authorized() {
    return payment.authorized == null ? zero() : payment.authorized;
  }

  /** What the acquirer has taken from the shopper. */
  Money captured() {
    return payment.paidAtOnce ? authorized() : settled();
  }

  Money settled() {
    return sum(movement -> movement.isDone(OperationKind.CAPTURE));
  }

  /** What the Gateway may believe to be settled. */
  Money reportedSettled() {
    return sum(movement -> movement.isDone(OperationKind.CAPTURE) && movement.mayBeReported());
  }

  Money refunded() {
    return sum(movement -> movement.isDone(OperationKind.REFUND));
  }

  /** What the Gateway may still ask back. */
  Money refundable() {
    return least(settled().minus(refunded().minus(ownRefunds())), kept());
  }

  /** What was taken although the Gateway knows of no settlement for it. */
  Money owed() {
    return least(captured().minus(reportedSettled()).minus(ownRefunds()), kept());
  }

  /** What is still reserved on the card. */
  Money held() {
    boolean released =
        payment.paidAtOnce
            || payment.holdLapsed
            || payment.movement(movement -> movement.isDone(OperationKind.CANCEL)).isPresent()
            || (!settled().isZero() && !payment.binding().multipleCaptures());
    return released ? zero() : authorized().minus(settled());
  }

  Money settleable() {
    return payment.paidAtOnce ? authorized().minus(settled()) : held();
  }

  private Money kept() {
    return captured().minus(refunded());
  }

  private Money ownRefunds() {
    return sum(movement -> movement.isDone(OperationKind.REFUND) && movement.isOwn());
  }

  private Money sum(Predicate<Movement> test) {
    return payment.movements.stream()
        .filter(test)
        .map(movement -> movement.amount)
        .reduce(zero(), Money::plus);
  }

  private Money zero() {
    return Money.zero(payment.terms().amount().currency());
  }

  private static Money least(Money one, Money other) {
    return one.exceeds(other) ? other : one;
  }
}
