package io.cardlane.protocol.request;

import io.cardlane.model.OrderDetails;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a Create brings for adapters alone. Nothing in it can fail a payment. */
final class DetailFields {
  private static final int MAX_LENGTH = 256;
  private static final int MAX_VALUE_LENGTH = 4096;
  private static final int MAX_ITEMS = 1000;

  private final Map<String, String> metadata = new LinkedHashMap<>();
  private String orderReference = "";
  private String merchantName = "";
  private String interaction = "";
  private String methodCode = "";
  private String deviceFingerprint = "";
  private @Nullable BigDecimal total;
  private @Nullable BigDecimal shipping;
  private @Nullable BigDecimal tax;
  private @Nullable BigDecimal rate;
  private @Nullable BigDecimal installmentAmount;
  private @Nullable BigDecimal amountBefore;
  private List<OrderDetails.Item> items = List.of();

  /** Reads a field of the request, if it is one of these. */
  void offer(String field, JsonReader json) throws IOException {
    switch (field) {
      case "reference" -> orderReference = json.prose(MAX_LENGTH);
      case "merchantName" -> merchantName = json.prose(MAX_LENGTH);
      case "shopperInteraction" -> interaction = json.prose(MAX_LENGTH);
      case "paymentMethodCustomCode" -> methodCode = json.prose(MAX_LENGTH);
      case "deviceFingerprint" -> deviceFingerprint = json.prose(MAX_VALUE_LENGTH);
      case "totalCartValue" -> total = json.decimalIfAny();
      case "installmentsInterestRate" -> rate = json.decimalIfAny();
      case "installmentsValue" -> installmentAmount = json.decimalIfAny();
      case "referenceValue" -> amountBefore = json.decimalIfAny();
      case "metadata" -> readMetadata(json);
      default -> {}
    }
  }

  /** The same for a field of {@code miniCart}. */
  void offerOfCart(String field, JsonReader json) throws IOException {
    switch (field) {
      case "shippingValue" -> shipping = json.decimalIfAny();
      case "taxValue" -> tax = json.decimalIfAny();
      case "items" -> items = json.listOrNone(MAX_ITEMS, DetailFields::item);
      default -> {}
    }
  }

  OrderDetails toDetails(
      String paymentId, String transactionId, CardFields card, BuyerFields buyer) {
    return new OrderDetails(
        paymentId,
        transactionId,
        orderReference,
        merchantName,
        interaction,
        methodCode,
        deviceFingerprint,
        card.bin(),
        card.document(),
        buyer.id(),
        buyer.documentType(),
        buyer.companyName(),
        buyer.shippingAddress(),
        new OrderDetails.Cart(total, shipping, tax, items),
        new OrderDetails.Interest(rate, installmentAmount, amountBefore),
        metadata);
  }

  private void readMetadata(JsonReader json) throws IOException {
    if (json.atObject()) {
      for (String field = json.firstField(); field != null; field = json.nextField()) {
        String value = json.prose(MAX_VALUE_LENGTH);
        if (!value.isEmpty() && metadata.size() < MAX_ITEMS) {
          metadata.put(field, value);
        }
      }
    }
  }

  private static OrderDetails.Item item(JsonReader json) throws IOException {
    String id = "";
    String name = "";
    String categoryId = "";
    String sellerId = "";
    String deliveryType = "";
    BigDecimal price = null;
    BigDecimal quantity = null;
    BigDecimal discount = null;
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "id" -> id = json.prose(MAX_LENGTH);
        case "name" -> name = json.prose(MAX_LENGTH);
        case "categoryId" -> categoryId = json.prose(MAX_LENGTH);
        case "sellerId" -> sellerId = json.prose(MAX_LENGTH);
        case "deliveryType" -> deliveryType = json.prose(MAX_LENGTH);
        case "price" -> price = json.decimalIfAny();
        case "quantity" -> quantity = json.decimalIfAny();
        case "discount" -> discount = json.decimalIfAny();
        default -> {}
      }
    }
    return new OrderDetails.Item(
        id, name, price, quantity, discount, categoryId, sellerId, deliveryType);
  }
}
