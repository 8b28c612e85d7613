package io.cardlane.acquirer.cybersource;

import static io.cardlane.acquirer.cybersource.CybersourceSearch.AUTHORIZE;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.CAPTURE;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.REFUND;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.REVERSE;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.VOID;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.amount;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.id;
import static io.cardlane.acquirer.cybersource.CybersourceSearch.succeeded;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Lists;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** No call gives a payment's totals, so they are added up from the rows of a search. */
final class CybersourceTotals {
  private CybersourceTotals() {}

  static Outcome of(CybersourceSearch search, Charge charge) {
    List<JsonNode> rows = search.all();
    if (rows == null) {
      return new Outcome.Unknown("the search gave only some of its rows");
    }
    List<JsonNode> standing = notVoided(rows);
    if (standing == null) {
      return new Outcome.Unknown("a void does not say which request it undid");
    }
    Money zero = Money.zero(charge.amount().currency());
    Money captured = zero;
    Map<String, Money> refunds = new HashMap<>();
    for (JsonNode row : standing) {
      Money amount = amount(row);
      if (amount == null || !amount.currency().equals(zero.currency())) {
        return new Outcome.Unknown("a row has no amount in the payment's currency");
      }
      if (succeeded(row, CAPTURE)) {
        captured = captured.plus(amount);
      } else {
        refunds.put(id(row), amount);
      }
    }
    Money held = captured.isZero() ? held(rows, charge) : zero;
    if (held == null) {
      return new Outcome.Unknown("the search does not show whether the hold stands");
    }
    // Less than the ledger has is only the search's lag, unless a void explains it.
    boolean lags =
        count(rows, VOID) == 0
            && (charge.captured().exceeds(captured)
                || charge.refunded().exceeds(refunds.values().stream().reduce(zero, Money::plus)));
    return lags
        ? new Outcome.Unknown("the search does not show every capture and refund yet")
        : Outcomes.totals(held, captured, refunds);
  }

  /** The captures and refunds that no void undid; null if a void fits none of them, or several. */
  private static @Nullable List<JsonNode> notVoided(List<JsonNode> newestFirst) {
    List<JsonNode> standing = new ArrayList<>();
    for (JsonNode row : Lists.reverse(newestFirst)) {
      if (succeeded(row, CAPTURE) || succeeded(row, REFUND)) {
        standing.add(row);
      } else if (succeeded(row, VOID)) {
        Money voided = amount(row);
        List<JsonNode> fitting =
            standing.stream()
                .filter(each -> voided == null || voided.equals(amount(each)))
                .toList();
        if (fitting.size() != 1) {
          return null;
        }
        standing.removeAll(fitting);
      }
    }
    return standing;
  }

  /** A resend can leave a spare hold, and a reversal's row does not say which one it ended. */
  private static @Nullable Money held(List<JsonNode> rows, Charge charge) {
    JsonNode ours =
        rows.stream()
            .filter(row -> succeeded(row, AUTHORIZE) && id(row).equals(charge.receipt().id()))
            .findAny()
            .orElse(null);
    if (ours == null) {
      return null;
    }
    long reversals = count(rows, REVERSE);
    if (reversals >= count(rows, AUTHORIZE)) {
      return Money.zero(charge.amount().currency());
    }
    return reversals == 0 ? amount(ours) : null;
  }

  private static long count(List<JsonNode> rows, String service) {
    return rows.stream().filter(row -> succeeded(row, service)).count();
  }
}
