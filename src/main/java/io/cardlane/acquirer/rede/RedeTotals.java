package io.cardlane.acquirer.rede;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads where a transaction's money is. Rede lists the void of a hold as a refund too. */
final class RedeTotals {
  private static final Money ZERO = Money.zero(RedeReplies.BRL);

  private RedeTotals() {}

  static Outcome of(Reply reply, Charge charge) {
    JsonNode transaction = reply.json();
    String status = RedeLookUps.status(transaction.path("authorization"));
    if (!reply.isSuccess()
        || !Set.of("approved", "pending", "canceled", "denied").contains(status)) {
      return RedeLookUps.cannotTell(reply);
    }
    if (RedeLookUps.isCaptured(transaction)) {
      return captured(transaction, status.equals("canceled"));
    }
    if (!charge.captured().isZero()) {
      return new Outcome.Unknown("Rede shows no capture of a payment that was captured");
    }
    Money held = held(transaction.path("authorization"), status);
    return held == null
        ? new Outcome.Unknown("the authorisation is unfinished or has no amount")
        : Outcomes.totals(held, ZERO, Map.of());
  }

  private static @Nullable Money held(JsonNode authorization, String status) {
    String code = Fields.code(authorization.path("returnCode"));
    if (status.equals("canceled") || status.equals("denied") || code.equals("174")) {
      return ZERO;
    }
    return RedeReplies.isApproval(code) ? amount(authorization) : null;
  }

  private static Outcome captured(JsonNode transaction, boolean reversedWhole) {
    Money captured = amount(transaction.path("capture"));
    JsonNode listed = transaction.path("refunds");
    if (captured == null || (transaction.hasNonNull("refunds") && !listed.isArray())) {
      return new Outcome.Unknown("the capture has no amount, or its refunds are no list");
    }
    Map<String, Money> refunds = new HashMap<>();
    for (JsonNode refund : listed) {
      String id = Fields.id(refund.path("refundId"));
      Money amount = amount(refund);
      String status = RedeLookUps.status(refund);
      if (id != null && amount != null && (status.equals("done") || status.equals("processing"))) {
        refunds.put(id, amount);
      } else if (!status.equals("denied")) {
        return new Outcome.Unknown("a listed refund has no id, amount or known state");
      }
    }
    Outcome totals = Outcomes.totals(ZERO, captured, refunds);
    return reversedWhole && totals instanceof Outcome.Totals parts
        ? new Outcome.Totals(ZERO, captured, captured, parts.refunds())
        : totals;
  }

  private static @Nullable Money amount(JsonNode object) {
    return Fields.amount(object.path("amount"), 2, RedeReplies.BRL);
  }
}
