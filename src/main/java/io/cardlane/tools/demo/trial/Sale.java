package io.cardlane.tools.demo.trial;

import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.payment.rules.Findings;
import io.cardlane.sandbox.Purchase;
import java.time.Instant;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** One test payment, and what has been done to it so far. */
final class Sale {
  final Purchase purchase;
  final PaymentMethod method;
  final Money amount;
  final Instant sentAt = Instant.now();
  final Set<String> refundIds = new HashSet<>();
  String reference = "";
  Receipt receipt = Receipt.NONE;
  boolean pending;

  /** Whether it may still hold money or be paid, and so wants cancelling at the end. */
  boolean open;

  Money captured;
  Money refunded;

  Sale(Purchase purchase, PaymentMethod method, Money amount) {
    this.purchase = purchase;
    this.method = method;
    this.amount = amount;
    captured = none();
    refunded = none();
  }

  /** A reference of the usual shape that no acquirer has seen. */
  static String unsentReference() {
    return "X"
        + UUID.randomUUID().toString().replace("-", "").substring(17).toUpperCase(Locale.ROOT);
  }

  Money none() {
    return Money.zero(amount.currency());
  }

  boolean isTaken() {
    return !captured.isZero();
  }

  Money kept() {
    return captured.minus(refunded);
  }

  Charge charge(Set<String> claimedIds) {
    return new Charge(reference, method, amount, sentAt, receipt, captured, refunded, claimedIds);
  }

  /** The charge as the connector would know it after a lost reply. */
  Charge unnamed(String sought) {
    return new Charge(sought, method, amount, sentAt, Receipt.NONE, none(), none(), Set.of());
  }

  /** An operation under a reference of its own, which the connector never sent. */
  Operation unsent(OperationKind kind, Money value, Set<String> claimedIds) {
    return new Operation(
        kind,
        unsentReference(),
        value,
        Instant.now(),
        Receipt.NONE,
        charge(claimedIds),
        Extras.NONE);
  }

  void take(Outcome authorization) {
    receipt = receipt.updatedBy(Findings.receipt(authorization));
    pending = authorization instanceof Outcome.Pending;
    if (authorization instanceof Outcome.Approved approved && approved.captured()) {
      captured = amount;
    }
    open = Findings.isAlive(authorization) && !isTaken();
  }

  void take(OperationKind kind, Money value, Receipt given) {
    receipt = receipt.updatedBy(new Receipt(null, null, null, given.notes()));
    open = false;
    pending = false;
    if (kind == OperationKind.CAPTURE) {
      captured = value;
    } else if (kind == OperationKind.REFUND) {
      refunded = refunded.plus(value);
      Optional.ofNullable(given.id()).ifPresent(refundIds::add);
    }
  }
}
