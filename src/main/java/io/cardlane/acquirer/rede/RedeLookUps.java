package io.cardlane.acquirer.rede;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.Locale;

/** Reads what Rede's queries say of a transaction and its refunds. */
final class RedeLookUps {
  private static final String NO_TRANSACTION = "78";
  private static final String NO_REFUND = "369";

  private RedeLookUps() {}

  static Outcome authorization(Reply reply, Charge charge) {
    if (RedeReplies.code(reply).equals(NO_TRANSACTION)) {
      return new Outcome.Absent();
    }
    JsonNode found = reply.json().path("authorization");
    Receipt receipt = RedeReplies.receipt(found);
    if (!reply.isSuccess() || receipt.id() == null) {
      return cannotTell(reply);
    }
    if (charge.claimedIds().contains(receipt.id())) {
      return new Outcome.Absent();
    }
    String code = Fields.code(found.path("returnCode"));
    boolean captured = isCaptured(reply.json());
    return switch (status(found)) {
      case "denied" -> Outcomes.declined(code.isEmpty() ? "denied" : code, receipt);
      // Rede also says this of a payment that we captured and then refunded in full.
      case "canceled" ->
          charge.captured().isZero()
              ? Outcomes.cancelled(receipt)
              : RedeReplies.approved(found, true);
      case "approved" -> RedeReplies.approved(found, captured);
      case "pending" ->
          RedeReplies.isApproval(code)
              ? RedeReplies.approved(found, captured)
              : new Outcome.Pending(receipt, null);
      default -> cannotTell(reply);
    };
  }

  static Outcome operation(Reply reply, Operation operation) {
    JsonNode body = reply.json();
    String status = status(body.path("authorization"));
    if (!reply.isSuccess() || status.isEmpty()) {
      return cannotTell(reply);
    }
    boolean gone = status.equals("canceled") || status.equals("denied");
    if (operation.kind() == OperationKind.CAPTURE) {
      if (isCaptured(body)) {
        return capture(reply, operation.charge());
      }
      return gone ? Outcomes.cancelled(Receipt.NONE) : new Outcome.Absent();
    }
    Outcome listed = among(body.path("refunds"), operation);
    if (operation.kind() != OperationKind.CANCEL || listed instanceof Outcome.Approved) {
      return listed;
    }
    if (isCaptured(body)) {
      // Sent again, the cancel would refund a capture that someone else made.
      return listed instanceof Outcome.Absent
          ? new Outcome.Declined(
              "already-captured", "The payment is captured and can only be refunded")
          : listed;
    }
    return gone ? new Outcome.Approved(operation.receipt()) : listed;
  }

  static Outcome refund(Reply reply, Operation operation) {
    JsonNode refunds = reply.json().path("refunds");
    boolean answered =
        (reply.isSuccess() && refunds.isArray()) || RedeReplies.code(reply).equals(NO_REFUND);
    return answered ? among(refunds, operation) : cannotTell(reply);
  }

  static Outcome probe(Reply reply) {
    boolean answered =
        RedeReplies.code(reply).equals(NO_TRANSACTION)
            || (reply.isSuccess() && reply.json().has("authorization"));
    return answered ? new Outcome.Approved(Receipt.NONE) : cannotTell(reply);
  }

  private static Outcome capture(Reply reply, Charge charge) {
    Outcome stated = RedeTotals.of(reply, charge);
    if (!(stated instanceof Outcome.Totals totals)) {
      return stated;
    }
    Receipt receipt = Receipt.of(Fields.serial(reply.json().at("/capture/nsu")));
    return totals.captured().exceeds(totals.refunded())
        ? new Outcome.Approved(receipt, totals.captured(), false)
        : Outcomes.reversed();
  }

  /**
   * Refunds carry no id of ours: one with no receipt is known by its amount and by being unclaimed.
   */
  private static Outcome among(JsonNode refunds, Operation operation) {
    String wanted = operation.receipt().id();
    for (JsonNode refund : refunds) {
      String id = Fields.id(refund.path("refundId"));
      Money amount = Fields.amount(refund.path("amount"), 2, RedeReplies.BRL);
      if (id == null || amount == null) {
        return new Outcome.Unknown("a listed refund has no id or no amount");
      }
      boolean unclaimed =
          !operation.charge().claimedIds().contains(id) && !status(refund).equals("denied");
      if (wanted == null ? unclaimed && amount.equals(operation.amount()) : wanted.equals(id)) {
        return switch (status(refund)) {
          case "done" -> new Outcome.Approved(Receipt.of(id), amount, false);
          case "processing" -> new Outcome.Pending(Receipt.of(id), null);
          case "denied" -> Outcomes.declined("refund-denied", Receipt.of(id));
          default -> new Outcome.Unknown("a refund in an unknown state");
        };
      }
    }
    return wanted == null
        ? new Outcome.Absent()
        : new Outcome.Unknown("an accepted refund is not listed yet");
  }

  static boolean isCaptured(JsonNode transaction) {
    return !transaction.path("capture").isEmpty();
  }

  static String status(JsonNode node) {
    return Fields.code(node.path("status")).toLowerCase(Locale.ROOT);
  }

  static Outcome cannotTell(Reply reply) {
    return Outcomes.cannotTell(RedeReplies.error(reply, Lane.DIRECT));
  }
}
