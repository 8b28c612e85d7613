package io.cardlane.acquirer.cybersource;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * Writes Cybersource's requests. {@code code} names the payment, {@code transactionId} one request.
 */
final class CybersourceBodies {
  private static final Map<String, String> CARD_TYPES =
      new TreeMap<>(
          Map.of(
              "Visa",
              "001",
              "Mastercard",
              "002",
              "American Express",
              "003",
              "Discover",
              "004",
              "Diners",
              "005",
              "JCB",
              "007",
              "Cartes Bancaires (CB)",
              "036",
              "Hipercard",
              "050",
              "Aura",
              "051",
              "Elo",
              "054"));
  static final List<PaymentMethod> METHODS =
      CARD_TYPES.keySet().stream().map(PaymentMethod::new).toList();

  private CybersourceBodies() {}

  static SecureCall payment(String url, Authorization payment, Card card, Processor processor) {
    ObjectNode body = request(payment.reference(), payment.reference());

    ObjectNode processing =
        body.putObject("processingInformation")
            .put("capture", false)
            .put("commerceIndicator", "internet");
    processing.putObject("authorizationOptions").put("partialAuthIndicator", false);
    if (payment.installments() > 1) {
      processor.describeInstallments(body, payment.installments());
    }
    identify(body, payment.buyer());
    amount(body, "orderInformation", payment.amount()).set("billTo", billTo(payment.buyer()));
    Card.Wallet wallet = card.wallet();
    String at = wallet == null ? "/paymentInformation/card" : "/paymentInformation/tokenizedCard";
    ObjectNode details =
        body.withObject(at)
            .put("expirationMonth", (card.expiryMonth() < 10 ? "0" : "") + card.expiryMonth())
            .put("expirationYear", Integer.toString(card.expiryYear()));
    Text.putIfAny(details, "type", CARD_TYPES.getOrDefault(payment.method().name(), ""));
    if (wallet == null) {
      processor.describeCard(details, payment.amount().currency());
    } else {
      details.put("cryptogram", wallet.cryptogram().reveal()).put("transactionType", "1");
      processing.put(
          "paymentSolution",
          wallet.origin().toLowerCase(Locale.ROOT).contains("apple") ? "001" : "012");
    }
    // No holder: how the proxy escapes a quote or an accent in the name could break the digest.
    return new SecureCall(url, Body.json(body))
        .card(at + "/number", card.number())
        .card(at + "/securityCode", card.securityCode());
  }

  static Body operation(Operation operation) {
    Charge charge = operation.charge();
    ObjectNode body = request(charge.reference(), operation.reference());
    if (operation.kind() == OperationKind.CANCEL) {
      // A reversal must name exactly what was authorised, which may be only a part.
      String part = charge.receipt().notes().get(CybersourceReplies.AUTHORIZED_AMOUNT);
      Money held =
          part == null
              ? charge.amount()
              : new Money(new BigDecimal(part), charge.amount().currency());
      amount(body, "reversalInformation", held).put("reason", "order cancelled");
    } else {
      amount(body, "orderInformation", operation.amount());
    }
    return Body.json(body);
  }

  static Body timeoutReversal(Charge charge) {
    ObjectNode body = request(charge.reference(), charge.reference());
    amount(body, "reversalInformation", charge.amount()).put("reason", "timeout");
    return Body.json(body);
  }

  static Body timeoutVoid(Operation operation) {
    return Body.json(request(operation.charge().reference(), operation.reference()));
  }

  /** The range's closing brace makes its end exclusive. Refunds are allowed for 180 days. */
  static Body search(String reference) {
    return Body.json(
        Body.object()
            .put(
                "query",
                "clientReferenceInformation.code:"
                    + reference
                    + " AND submitTimeUtc:[NOW/DAY-180DAYS TO NOW/DAY+1DAY}")
            .put("sort", "submitTimeUtc:desc")
            .put("offset", 0)
            .put("limit", 100)
            .put("save", false));
  }

  private static ObjectNode request(String code, String transactionId) {
    ObjectNode body = Body.object();
    body.putObject("clientReferenceInformation")
        .put("code", code)
        .put("transactionId", transactionId);
    return body;
  }

  private static ObjectNode amount(ObjectNode body, String section, Money amount) {
    ObjectNode parent = body.putObject(section);
    parent
        .putObject("amountDetails")
        .put("totalAmount", amount.amount().toPlainString())
        .put("currency", amount.currency().getCurrencyCode());
    return parent;
  }

  /** What the risk checks go by. */
  private static void identify(ObjectNode body, Buyer buyer) {
    String address = Text.clip(buyer.ipAddress(), 45);
    if (!address.isEmpty()) {
      body.putObject("deviceInformation").put("ipAddress", address);
    }
    String document = Text.clip(Text.plain(buyer.document(), 64).replace(" ", ""), 26);
    if (!document.isEmpty()) {
      body.putObject("buyerInformation")
          .putArray("personalIdentification")
          .addObject()
          .put("id", document);
    }
  }

  private static ObjectNode billTo(Buyer buyer) {
    Buyer.Address address = buyer.address();
    ObjectNode billTo = Body.object();
    Text.putIfAny(billTo, "firstName", Text.clip(buyer.firstName(), 60));
    Text.putIfAny(billTo, "lastName", Text.clip(buyer.lastName(), 60));
    Text.putIfAny(billTo, "address1", Text.clip(address.street() + " " + address.number(), 60));
    Text.putIfAny(billTo, "locality", Text.clip(address.city(), 50));
    Text.putIfAny(billTo, "administrativeArea", Regions.code(address.country(), address.state()));
    Text.putIfAny(billTo, "postalCode", Text.clip(address.postalCode(), 10));
    Text.putIfAny(billTo, "country", Text.clip(address.country(), 2));
    Text.putIfAny(billTo, "email", Text.clip(buyer.email(), 255));
    return billTo;
  }
}
