package io.cardlane.acquirer.rede;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The codes by which Rede refuses a field. Nothing was created, and the same body would fail again.
 */
final class RedeFieldErrors {
  private static final Map<String, String> FIELDS = new HashMap<>();

  static {
    name("expirationYear", "1 2 3");
    name("expirationMonth", "33 35");
    name("securityCode", "15 16");
    name("cardNumber", "36 37 38");
    name("cardholderName", "55 59");
    name("softDescriptor", "31 32");
    name("reference", "39 40 41");
    name("installments", "46 50 54 151");
    name("origin", "47");
    name("amount", "70 71 73");
    name("kind", "76");
    name("capture", "158 3119");
    name("body", "167 169");
    name("threeDSecure.device", "3000-3019");
    name("threeDSecure.userAgent", "159 258");
    name("threeDSecure", "4 5 19-21 27 132 133 154-157 250 251 269");
    name("urls", "160 161 176 252-257 259-261");
    name("wallet", "100 1002 1003 3028-3030 3052-3056 3064-3066");
    name("tokenCryptogram", "3020 3021 3067");
    name("subscription", "61");
    name("brandTid", "48");
    name("transactionCredentials", "3068-3070");
    name("paymentFacilitatorID", "1021 1023");
    name("subMerchant", "1018-1020 1027-1038 3034 3035 3132 3133 4005-4008");
  }

  private RedeFieldErrors() {}

  static Optional<String> fieldOf(String code) {
    return Optional.ofNullable(FIELDS.get(code));
  }

  private static void name(String field, String codesAndRanges) {
    for (String range : codesAndRanges.split(" ", -1)) {
      String[] ends = range.split("-", -1);
      IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1]))
          .forEach(code -> FIELDS.put(Integer.toString(code), field));
    }
  }
}
