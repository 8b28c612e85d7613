package io.cardlane.payment.rules;

import io.cardlane.ledger.Claim;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.Binding;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.SpareCharge;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** At one account, an acquirer's id belongs to one payment, and a refund's id to one refund. */
public final class Ownership {
  private Ownership() {}

  /** The ids that this payment says are its own. */
  public static List<Claim> claims(PaymentKey key, Payment payment) {
    List<Claim> claims = new ArrayList<>();
    String own = payment.authorization().id();
    if (own != null) {
      claims.add(ofCharge(key, payment.binding(), own));
    }
    for (SpareCharge spare : payment.spareCharges()) {
      claims.add(ofCharge(key, spare.binding(), spare.id()));
    }
    for (OperationRecord operation : payment.operations()) {
      String id = idOf(payment, operation.attempt().receipt());
      if (operation.kind() == OperationKind.REFUND && id != null) {
        claims.add(ofRefund(key, payment.binding(), id));
      }
    }
    return claims;
  }

  public static Claim ofCharge(PaymentKey key, Binding binding, String id) {
    return new Claim("charge " + account(key, binding), id);
  }

  public static Claim ofRefund(PaymentKey key, Binding binding, String id) {
    return new Claim("refund " + account(key, binding), id);
  }

  /** An operation's own id; null if it has none, or merely repeats the payment's. */
  static @Nullable String idOf(Payment payment, Receipt receipt) {
    return Objects.equals(receipt.id(), payment.authorization().id()) ? null : receipt.id();
  }

  /** What is said of a charge, or Unknown if it names another payment's. */
  static Outcome believeCharge(Change change, Binding binding, Outcome outcome) {
    String id = Findings.receipt(outcome).id();
    PaymentKey owner = id == null ? null : change.owner(ofCharge(change.key(), binding, id));
    return owner == null ? outcome : refuse(change, id + " belongs to payment " + owner);
  }

  /** What is said of an operation, or Unknown if it names another refund. */
  static Outcome believeOperation(Change change, OperationRecord operation, Outcome outcome) {
    String conflict = conflict(change, operation, Findings.receipt(outcome));
    return conflict == null ? outcome : refuse(change, conflict);
  }

  /** Says whose the id is, if it is not this refund's to have. */
  static @Nullable String conflict(Change change, OperationRecord operation, Receipt receipt) {
    Payment payment = change.payment();
    String id = idOf(payment, receipt);
    if (id == null || operation.kind() != OperationKind.REFUND) {
      return null;
    }
    PaymentKey owner = change.owner(ofRefund(change.key(), payment.binding(), id));
    if (owner != null) {
      return id + " belongs to a refund of payment " + owner;
    }
    return idsOfOthers(payment, operation).contains(id)
        ? id + " belongs to another refund of this payment"
        : null;
  }

  /** The acquirer's ids of the payment's other operations of this kind. */
  static Set<String> idsOfOthers(Payment payment, OperationRecord operation) {
    return payment.operations().stream()
        .filter(other -> other.kind() == operation.kind() && !other.equals(operation))
        .flatMap(other -> Stream.ofNullable(other.attempt().id()))
        .collect(Collectors.toSet());
  }

  private static Outcome refuse(Change change, String conflict) {
    change.raise(Alert.ID_CONFLICT, "an id from the acquirer was not believed: " + conflict);
    return new Outcome.Unknown(conflict);
  }

  /** Where an adapter's credentials name no account, each merchant's is taken to be its own. */
  private static String account(PaymentKey key, Binding binding) {
    return binding.acquirer()
        + "\n"
        + (binding.account().isEmpty() ? "\n" + key.merchant() : binding.account());
  }
}
