package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The details of a {@code found} rule. An amount that is missing is unknown, never zero. */
record TotalsDetails(Details details, Input input, int decimals, Currency currency) {
  static final List<String> KEYS =
      List.of("units", "held", "captured", "refunded", "refunds", "code");

  enum Unit {
    MINOR,
    MAJOR
  }

  static boolean areComplete(Details details) {
    return Stream.of("units", "held", "captured").allMatch(details::has)
        && (details.has("refunded") || details.has("refunds"));
  }

  static Outcome read(Details details, Input input, Units units, Currency currency) {
    boolean minor =
        details.get("units", input).asText().strip().equalsIgnoreCase(Unit.MINOR.name());
    return new TotalsDetails(details, input, minor ? units.decimals(currency) : 0, currency)
        .totals();
  }

  private Outcome totals() {
    Outcome listed = Outcomes.totals(amount("held"), amount("captured"), refunds());
    if (!details.has("refunded") || !(listed instanceof Outcome.Totals parts)) {
      return listed;
    }
    Money refunded = amount("refunded");
    return refunded.exceeds(parts.captured()) || parts.refunded().exceeds(refunded)
        ? new Outcome.Unknown(
            details.place() + ": refunded is above captured, or below its refunds")
        : new Outcome.Totals(parts.held(), parts.captured(), refunded, parts.refunds());
  }

  private Map<String, Money> refunds() {
    JsonNode listed = details.get("refunds", input);
    if (!listed.isArray() && !details.has("refunded")) {
      throw new EvaluationException(details.place(), "refunds is no list");
    }
    Map<String, Money> refunds = new HashMap<>();
    for (JsonNode refund : listed) {
      String id = Fields.id(refund.path("id"));
      if (id == null || refunds.put(id, amount(refund.path("amount"), "a refund")) != null) {
        throw new EvaluationException(details.place(), "a refund has no id of its own");
      }
    }
    return refunds;
  }

  private Money amount(String key) {
    return amount(details.get(key, input), key);
  }

  private Money amount(JsonNode value, String name) {
    Money amount = Fields.amount(value, decimals, currency);
    if (amount == null) {
      throw new EvaluationException(details.place(), name + " has no amount in the stated units");
    }
    return amount;
  }
}
