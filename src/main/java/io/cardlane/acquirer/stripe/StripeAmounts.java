package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.model.Money;
import java.util.Currency;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stripe's minor units, which are not always ISO 4217's. */
final class StripeAmounts {
  private static final Set<String> WHOLE =
      Set.of(
          "BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF",
          "XOF", "XPF");
  private static final Set<String> THOUSANDTHS = Set.of("BHD", "JOD", "KWD", "OMR", "TND");

  private StripeAmounts() {}

  /** Empty where Stripe cannot take the amount exactly. */
  static OptionalLong units(Money money) {
    int decimals = decimals(money.currency());
    // Thousandths must end in 0. For UGX, Stripe documents two units, a hundred times apart.
    boolean exact = money.amount().stripTrailingZeros().scale() <= Math.min(decimals, 2);
    return exact && !money.currency().getCurrencyCode().equals("UGX")
        ? OptionalLong.of(money.minorUnits(decimals))
        : OptionalLong.empty();
  }

  /** One of an object's amounts, in that object's currency. */
  static @Nullable Money read(JsonNode object, String field) {
    Currency currency = Fields.currency(object.path("currency"));
    return currency == null
        ? null
        : Fields.amount(object.path(field), decimals(currency), currency);
  }

  private static int decimals(Currency currency) {
    String code = currency.getCurrencyCode();
    if (WHOLE.contains(code)) {
      return 0;
    }
    return THOUSANDTHS.contains(code) ? 3 : 2;
  }
}
