package io.cardlane.acquirer.cielo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Buyer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;

/** What banks require of an invoice's payer, and the line that its payer types. */
final class CieloInvoices {
  private static final int BANCO_DO_BRASIL_ADDRESS = 60;

  private CieloInvoices() {}

  static ObjectNode customer(Buyer buyer, String bank) {
    boolean bancoDoBrasil = bank.toLowerCase(Locale.ROOT).startsWith("bancodobrasil");
    String name = Text.plain(buyer.fullName(), bancoDoBrasil ? 60 : 34);
    Buyer.Address from = buyer.address();
    String number = Text.plain(from.number(), 10);
    Map<String, String> lines = new LinkedHashMap<>();
    lines.put("Street", Text.plain(from.street(), 70));
    lines.put("Number", number.isEmpty() ? "SN" : number);
    lines.put("Complement", Text.plain(from.complement(), 20));
    lines.put("District", Text.plain(from.neighborhood(), 50));
    if (bancoDoBrasil) {
      fitTogether(lines);
    }
    lines.put("City", Text.plain(from.city(), bancoDoBrasil ? 18 : 50));

    UnaryOperator<String> spelling = text -> bancoDoBrasil ? text.toUpperCase(Locale.ROOT) : text;
    ObjectNode customer =
        Body.object().put("Name", spelling.apply(name.isEmpty() ? "Cliente" : name));
    identify(customer, buyer);
    ObjectNode address = customer.putObject("Address").put("Country", "BRA");
    lines.forEach((field, text) -> Text.putIfAny(address, field, spelling.apply(text)));
    Text.putIfAny(address, "State", Text.plain(from.state(), 2).toUpperCase(Locale.ROOT));
    Text.putIfAny(address, "ZipCode", Text.clip(Text.digits(from.postalCode()), 8));
    return customer;
  }

  /** Banco do Brasil returns only the bar code's 44 digits, from which the line's 47 follow. */
  static String digitableLine(String barCode) {
    return withCheckDigit(barCode.substring(0, 4) + barCode.substring(19, 24))
        + withCheckDigit(barCode.substring(24, 34))
        + withCheckDigit(barCode.substring(34))
        + barCode.substring(4, 19);
  }

  /** The complement gives way first, then the district down to ten characters, then the street. */
  private static void fitTogether(Map<String, String> lines) {
    for (String field : List.of("Complement", "District", "Street")) {
      int excess = lines.values().stream().mapToInt(String::length).sum() - BANCO_DO_BRASIL_ADDRESS;
      int least = field.equals("District") ? 10 : 0;
      lines.computeIfPresent(
          field, (key, text) -> Text.clip(text, Math.max(least, text.length() - excess)));
    }
  }

  private static void identify(ObjectNode customer, Buyer buyer) {
    // A CNPJ may hold letters.
    String document =
        Text.clip(Text.plain(buyer.document(), 32).replace(" ", ""), 14).toUpperCase(Locale.ROOT);
    if (!document.isEmpty()) {
      customer
          .put("Identity", document)
          .put("IdentityType", document.length() > 11 ? "CNPJ" : "CPF");
    }
  }

  /** Modulo 10, with weights 2, 1, 2… from the right. */
  private static String withCheckDigit(String digits) {
    int sum = 0;
    for (int i = 0; i < digits.length(); i++) {
      int product = (digits.charAt(digits.length() - 1 - i) - '0') * (2 - i % 2);
      sum += product / 10 + product % 10;
    }
    return digits + (10 - sum % 10) % 10;
  }
}
