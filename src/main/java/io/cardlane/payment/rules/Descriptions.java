package io.cardlane.payment.rules;

import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Terms;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** Describes a payment and its operations as adapters need them. */
final class Descriptions {
  private Descriptions() {}

  static Charge charge(Change change, Set<String> claimedIds) {
    Payment payment = change.payment();
    Amounts amounts = change.amounts();
    return new Charge(
        payment.reference(),
        payment.terms().method(),
        change.money(amounts.authorized()),
        payment.authorization().sentAtOr(change.now()),
        payment.authorization().receipt(),
        change.money(amounts.captured()),
        change.money(amounts.refunded()),
        claimedIds);
  }

  /** A charge under the payment's reference of which nothing but the time is known. */
  static Charge unnamedCharge(Payment payment, Instant sentAt, Set<String> claimedIds) {
    Terms terms = payment.terms();
    return new Charge(
        payment.reference(),
        terms.method(),
        terms.amount(),
        sentAt,
        Receipt.NONE,
        terms.money(0),
        terms.money(0),
        claimedIds);
  }

  static Operation operation(Change change, OperationRecord operation, Extras extras) {
    return describe(change, operation, operation.attempt().receipt(), extras);
  }

  /** Another send of the operation than the one that is booked. */
  static Operation twin(Change change, OperationRecord operation) {
    return describe(change, operation, Receipt.NONE, Extras.NONE);
  }

  private static Operation describe(
      Change change, OperationRecord operation, Receipt receipt, Extras extras) {
    Set<String> claimed = new HashSet<>(Ownership.idsOfOthers(change.payment(), operation));
    if (operation.kind() == OperationKind.REFUND) {
      change.payment().acquirer().entries().stream()
          .filter(entry -> entry.kind() == AcquirerSide.Kind.REFUNDED)
          .flatMap(entry -> Stream.ofNullable(entry.id()))
          .forEach(claimed::add);
    }
    return new Operation(
        operation.kind(),
        operation.reference(),
        operation.amount(),
        operation.attempt().sentAtOr(change.now()),
        receipt,
        charge(change, claimed),
        extras);
  }
}
