package io.cardlane.acquirer.cielo;

import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.util.Set;

/** Reads how a capture or a void went. Cielo gives them no ids, so ours stand in. */
final class CieloOperations {
  private static final Set<String> CAPTURE_DONE = Set.of("0", "00", "4", "6");
  private static final Set<String> VOID_DONE = Set.of("0", "9");

  /** A like request is under way, or Cielo timed out. */
  private static final Set<String> VOID_IN_DOUBT =
      Set.of("", "10", "223", "476", "98", "475", "504", "BP903");

  private static final Set<String> NO_HOLD = Set.of("3", "10", "11", "13");

  private CieloOperations() {}

  static Outcome answered(Reply reply, Operation operation) {
    CieloJson body = new CieloJson(reply.json());
    String status = reply.status() < 500 ? body.code("Status") : "";
    String code = body.code("ReturnCode");
    boolean refund = operation.kind() == OperationKind.REFUND;
    if (status.isEmpty()) {
      // "Cannot capture" and "cannot void" are also what a repeat of a success gets.
      boolean perhapsDone = !refund && Set.of("308", "309").contains(CieloReplies.errorCode(reply));
      return perhapsDone
          ? new Outcome.Unknown("perhaps done already")
          : CieloReplies.error(reply, Lane.DIRECT);
    }
    // A sale that was captured or voided before has the same status, with a refusal's code.
    boolean done =
        switch (operation.kind()) {
          case CAPTURE -> status.equals("2") && CAPTURE_DONE.contains(code);
          case CANCEL -> CieloReplies.isVoided(body) && VOID_DONE.contains(code);
          case REFUND ->
              (status.equals("2") || CieloReplies.isVoided(body)) && VOID_DONE.contains(code);
        };
    if (done && reply.isSuccess()) {
      return approved(operation);
    }
    boolean refused =
        refund
            && !VOID_IN_DOUBT.contains(code)
            && !VOID_DONE.contains(code)
            && !CieloReplies.isVoided(body);
    return refused
        ? Outcomes.declined(code, Receipt.NONE)
        : new Outcome.Unknown("Cielo answered with status " + status + ", code " + code);
  }

  static Outcome found(Reply reply, Operation operation) {
    CieloJson sale = CieloReplies.sale(reply);
    String status = sale.code("Status");
    if (!reply.isSuccess() || status.isEmpty()) {
      return CieloReplies.cannotTell(reply);
    }
    return switch (operation.kind()) {
      case CAPTURE -> capture(CieloTotals.of(reply, operation.charge()), status, operation);
      case CANCEL -> cancel(sale, status, operation);
      case REFUND -> refund(sale, operation);
    };
  }

  private static Outcome capture(Outcome stated, String status, Operation operation) {
    if (!(stated instanceof Outcome.Totals totals)) {
      return stated;
    }
    if (totals.captured().isZero()) {
      return NO_HOLD.contains(status) ? Outcomes.cancelled(Receipt.NONE) : new Outcome.Absent();
    }
    return totals.captured().exceeds(totals.refunded())
        ? new Outcome.Approved(Receipt.of(operation.reference()), totals.captured(), false)
        : Outcomes.reversed();
  }

  private static Outcome cancel(CieloJson sale, String status, Operation operation) {
    // A debit that the shopper never authenticated holds nothing and cannot be voided. Like an
    // invoice it is left to lapse, and a late payment is watched for.
    boolean abandoned =
        status.equals("0") && operation.charge().method().kind() == PaymentMethod.Kind.DEBIT;
    Money captured = sale.amountOrZero("CapturedAmount");
    if ((NO_HOLD.contains(status) && captured != null && captured.isZero()) || abandoned) {
      return approved(operation);
    }
    return status.equals("1")
        ? new Outcome.Absent()
        : new Outcome.Declined("not-cancellable", "The sale is captured or unfinished");
  }

  /** Only the running total shows a refund, so one made elsewhere leaves ours in doubt. */
  private static Outcome refund(CieloJson sale, Operation operation) {
    Money before = operation.charge().refunded();
    Money listed = sale.amount("VoidedAmount");
    Money total =
        listed == null && !CieloReplies.isVoided(sale) ? Money.zero(before.currency()) : listed;
    if (before.plus(operation.amount()).equals(total)) {
      return approved(operation);
    }
    return before.equals(total)
        ? new Outcome.Absent()
        : new Outcome.Unknown("Cielo's refunded total differs from ours");
  }

  private static Outcome approved(Operation operation) {
    return new Outcome.Approved(Receipt.of(operation.reference()));
  }
}
