package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads where an intent's money is, from the intent and the list of its refunds. */
record StripeTotals(Money authorized, Money held, Money captured) {
  static @Nullable StripeTotals of(JsonNode intent) {
    Money authorized = StripeAmounts.read(intent, "amount");
    Money held = StripeAmounts.read(intent, "amount_capturable");
    Money captured = StripeAmounts.read(intent, "amount_received");
    // While a capture is processed, the money is in neither amount.
    boolean settled = !Set.of("", "processing").contains(Fields.code(intent.path("status")));
    return authorized == null || held == null || captured == null || !settled
        ? null
        : new StripeTotals(authorized, held, captured);
  }

  /**
   * In this version of the API, the part of a hold that a capture gives up is listed as a refund:
   * the oldest, with no reference of ours.
   *
   * @param listed newest first
   */
  Outcome with(List<JsonNode> listed) {
    Map<String, Money> refunds = new HashMap<>();
    String released = null;
    for (JsonNode refund : listed) {
      Outcome state = StripeReplies.refund(refund);
      if (state instanceof Outcome.Declined) {
        continue;
      }
      String id = Fields.id(refund.path("id"));
      Money amount = StripeAmounts.read(refund, "amount");
      if (state instanceof Outcome.Unknown
          || id == null
          || amount == null
          || !amount.currency().equals(captured.currency())) {
        return new Outcome.Unknown("a listed refund has no id, amount or known state");
      }
      refunds.put(id, amount);
      if (refund.at("/metadata/reference").isMissingNode()
          && amount.equals(authorized.minus(captured))) {
        released = id;
      }
    }
    refunds.remove(released);
    return Outcomes.totals(held, captured, refunds);
  }
}
