package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Money;
import io.cardlane.sandbox.wire.WireResponse;
import java.math.BigDecimal;
import java.util.List;

/** Writes the Create Payment requests of a made-up bookshop. */
final class CreateRequests {
  private CreateRequests() {}

  /** A request with the empty card that VTEX sends for methods that have none. */
  static ObjectNode of(String gatewayUrl, String account, String method, Money money) {
    String paymentId = RandomIds.upperHex(32);
    String transactionId = RandomIds.upperHex(32);
    String orderId = "v" + RandomIds.digits(8) + "lvr";
    String payment =
        gatewayUrl
            + "/api/pvt/payment-provider/transactions/"
            + transactionId
            + "/payments/"
            + paymentId;
    String query = "?accountName=" + account + "&X-VTEX-signature=" + RandomIds.hex(32);
    BigDecimal value = money.amount();
    ObjectNode request =
        WireResponse.object()
            .put("paymentId", paymentId)
            .put("transactionId", transactionId)
            .put("orderId", orderId)
            .put("reference", RandomIds.digits(6))
            .put("merchantName", account)
            .put("paymentMethod", method)
            .putNull("paymentMethodCustomCode")
            .put("shopperInteraction", "ecommerce")
            .put("verificationOnly", false)
            .put("sandBoxMode", true)
            .put("value", value)
            .put("referenceValue", value)
            .put("totalCartValue", value)
            .put("currency", money.currency().getCurrencyCode())
            .put("installments", 1)
            .put("installmentsInterestRate", 0)
            .put("installmentsValue", value)
            .put("deviceFingerprint", RandomIds.digits(8))
            .put("ipAddress", "203.0.113.24")
            .put("url", "https://livraria.example/admin/orders/" + orderId)
            .put("returnUrl", "https://livraria.example/checkout/orderPlaced?og=" + orderId)
            .put("callbackUrl", payment + "/callback" + query)
            .put("inboundRequestsUrl", payment + "/inbound-request/:action" + query);
    ObjectNode card = request.putObject("card").putNull("holder").putNull("number").putNull("csc");
    card.putObject("expiration").putNull("month").putNull("year");
    request.putArray("merchantSettings");
    return request.set("miniCart", cart(value));
  }

  static void putInTheClear(TestCard card, ObjectNode request) {
    request
        .putObject("card")
        .put("holder", card.holder())
        .put("number", card.number())
        .put("csc", card.csc())
        .putObject("expiration")
        .put("month", card.month())
        .put("year", card.year());
  }

  private static ObjectNode cart(BigDecimal value) {
    ObjectNode cart = WireResponse.object().put("shippingValue", 0).put("taxValue", 0);
    cart.putObject("buyer")
        .put("id", "buyer-" + RandomIds.hex(8))
        .put("firstName", "Maria")
        .put("lastName", "Souza")
        .put("document", "12345678909")
        .put("documentType", "cpf")
        .put("email", "maria.souza@example.com")
        .put("phone", "+5581999990000")
        .put("isCorporate", false);
    for (String address : List.of("shippingAddress", "billingAddress")) {
      cart.putObject(address)
          .put("country", "BRA")
          .put("street", "Rua das Acácias")
          .put("number", "210")
          .put("complement", "Apto 32")
          .put("neighborhood", "Boa Vista")
          .put("postalCode", "50060-000")
          .put("city", "Recife")
          .put("state", "PE");
    }
    cart.putArray("items")
        .addObject()
        .put("id", "4021")
        .put("name", "Atlas de bolso")
        .put("price", value)
        .put("quantity", 1)
        .put("discount", 0)
        .put("deliveryType", "Normal")
        .put("categoryId", "7")
        .put("sellerId", "1");
    return cart;
  }
}
