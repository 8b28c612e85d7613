package io.cardlane.acquirer.adyen;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Fields;
import io.cardlane.model.Money;
import java.util.Currency;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Adyen's minor units, which differ from ISO 4217's for CLP, ISK, CVE and IDR. */
final class AdyenAmounts {
  private static final Set<String> WHOLE =
      Set.of(
          "CVE", "DJF", "GNF", "IDR", "JPY", "KMF", "KRW", "PYG", "RWF", "UGX", "VND", "VUV", "XAF",
          "XOF", "XPF");
  private static final Set<String> THOUSANDTHS =
      Set.of("BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND");

  private AdyenAmounts() {}

  /** Null where Adyen cannot take the amount exactly. */
  static @Nullable ObjectNode write(Money money) {
    int decimals = decimals(money.currency());
    return money.amount().stripTrailingZeros().scale() > decimals
        ? null
        : Body.object()
            .put("currency", money.currency().getCurrencyCode())
            .put("value", money.minorUnits(decimals));
  }

  static @Nullable Money read(JsonNode amount) {
    Currency currency = Fields.currency(amount.path("currency"));
    return currency == null
        ? null
        : Fields.amount(amount.path("value"), decimals(currency), currency);
  }

  private static int decimals(Currency currency) {
    String code = currency.getCurrencyCode();
    if (WHOLE.contains(code)) {
      return 0;
    }
    return THOUSANDTHS.contains(code) ? 3 : 2;
  }
}
