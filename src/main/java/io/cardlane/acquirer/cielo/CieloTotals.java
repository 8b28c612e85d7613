package io.cardlane.acquirer.cielo;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.Map;

/** Reads where a sale's money is. {@code VoidedAmount} also counts the void of a hold. */
final class CieloTotals {
  private static final Money ZERO = Money.of("0", "BRL");

  private CieloTotals() {}

  static Outcome of(Reply reply, Charge charge) {
    CieloJson sale = CieloReplies.sale(reply);
    String status = sale.code("Status");
    if (!reply.isSuccess() || status.isEmpty()) {
      return CieloReplies.cannotTell(reply);
    }
    Money captured = sale.amountOrZero("CapturedAmount");
    if (captured == null) {
      return unclear();
    }
    if (!captured.isZero()) {
      Money refunded =
          CieloReplies.isVoided(sale)
              ? captured
              : status.equals("2") ? sale.amountOrZero("VoidedAmount") : null;
      return refunded == null || refunded.exceeds(captured)
          ? unclear()
          : new Outcome.Totals(ZERO, captured, refunded, Map.of(), chargedBack(sale, captured));
    }
    // An invoice that is issued and unpaid has the status of a hold.
    Money held =
        switch (status) {
          case "1" -> charge.method().isCard() ? sale.amount("Amount") : ZERO;
          case "3", "10", "11", "13" -> ZERO;
          default -> null;
        };
    return held == null || !charge.captured().isZero()
        ? unclear()
        : Outcomes.totals(held, ZERO, Map.of());
  }

  /** One that states no amount is taken to be for the whole sale. */
  private static Money chargedBack(CieloJson sale, Money captured) {
    return sale.get("Chargebacks")
        .valueStream()
        .map(each -> requireNonNullElse(new CieloJson(each).amount("Amount"), captured))
        .reduce(ZERO, Money::plus);
  }

  private static Outcome unclear() {
    return new Outcome.Unknown("the sale is unfinished, or its amounts do not fit its status");
  }
}
