package io.cardlane.acquirer.cielo;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.PaymentMethod;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;

/** Writes the body of a new sale. */
final class CieloSales {
  static final List<PaymentMethod> METHODS =
      PaymentMethod.listOf(
          "Visa",
          "Mastercard",
          "American Express",
          "Elo",
          "Aura",
          "JCB",
          "Diners",
          "Discover",
          "Hipercard",
          "Hiper",
          "Visa Electron",
          "Maestro",
          "Mastercard Debit",
          "VirtualDebitElo",
          "BankInvoice");

  private static final ZoneId BRASILIA = ZoneId.of("America/Sao_Paulo");

  /** Cielo takes no zero amount, so a card check holds one real. */
  private static final long CHECK_CENTS = 100;

  private CieloSales() {}

  static SecureCall card(String url, Authorization payment, Card card, String softDescriptor) {
    boolean debit = payment.method().kind() == PaymentMethod.Kind.DEBIT;
    String type = debit ? "DebitCard" : "CreditCard";
    ObjectNode sale = sale(payment, type);
    ObjectNode terms = sale.withObjectProperty("Payment");
    if (debit) {
      terms.put("Authenticate", true).put("ReturnUrl", payment.returnUrl());
    } else {
      terms.put("Installments", Math.max(1, payment.installments())).put("Capture", false);
    }
    if (payment.verificationOnly() && payment.amount().isZero()) {
      terms.put("Amount", CHECK_CENTS);
    }
    Text.putIfAny(terms, "SoftDescriptor", Text.plain(softDescriptor, 13));
    terms
        .putObject(type)
        .put(
            "ExpirationDate",
            (card.expiryMonth() < 10 ? "0" : "") + card.expiryMonth() + "/" + card.expiryYear())
        .put("Brand", brand(payment.method()));
    if (card.holder() == null) {
      terms.withObjectProperty(type).put("Holder", name(payment.buyer(), 25));
    }
    return new SecureCall(url, Body.json(sale))
        .card("/Payment/" + type + "/CardNumber", card.number())
        .card("/Payment/" + type + "/Holder", card.holder())
        .card("/Payment/" + type + "/SecurityCode", card.securityCode());
  }

  static Body invoice(Authorization payment, String bank) {
    ObjectNode sale = sale(payment, "Boleto");
    sale.withObjectProperty("Payment")
        .put("Provider", bank)
        .put("ExpirationDate", LocalDate.ofInstant(payment.expiresAt(), BRASILIA).toString());
    sale.set("Customer", CieloInvoices.customer(payment.buyer(), bank));
    return Body.json(sale);
  }

  private static ObjectNode sale(Authorization payment, String type) {
    ObjectNode sale = Body.object().put("MerchantOrderId", payment.reference());
    sale.putObject("Customer").put("Name", name(payment.buyer(), 255));
    sale.putObject("Payment").put("Type", type).put("Amount", payment.amount().minorUnits());
    return sale;
  }

  private static String name(Buyer buyer, int limit) {
    String name = Text.plain(buyer.fullName(), limit);
    return name.isEmpty() ? "Cliente" : name;
  }

  private static String brand(PaymentMethod method) {
    return switch (method.name()) {
      case "Mastercard", "Mastercard Debit", "Maestro" -> "Master";
      case "American Express" -> "Amex";
      case "Visa Electron" -> "Visa";
      case "VirtualDebitElo" -> "Elo";
      default -> method.name();
    };
  }
}
