package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.CallVariables.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.OrderDetails;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The variables that describe an authorisation's card, buyer and cart. */
record OrderVariables(OrderDetails order, Function<@Nullable BigDecimal, JsonNode> amount) {
  /** An order with every amount, whose variables show which names exist. */
  static final OrderDetails SHAPE =
      new OrderDetails(
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          "",
          Buyer.UNKNOWN.address(),
          new OrderDetails.Cart(BigDecimal.ONE, BigDecimal.ONE, BigDecimal.ONE, List.of()),
          new OrderDetails.Interest(BigDecimal.ONE, BigDecimal.ONE, BigDecimal.ONE),
          Map.of());

  ObjectNode card(Card card) {
    String year = String.valueOf(card.expiryYear());
    ObjectNode node =
        Body.object()
            .put("month", (card.expiryMonth() < 10 ? "0" : "") + card.expiryMonth())
            .put("year", year)
            .put("shortYear", year.substring(Math.max(0, year.length() - 2)))
            .put("bin", text(order.cardBin()))
            .put("document", text(order.cardDocument()));
    Card.Wallet wallet = card.wallet();
    return node.set(
        "wallet",
        wallet == null
            ? node.nullNode()
            : Body.object()
                .put("origin", text(wallet.origin()))
                .put("cryptogram", wallet.cryptogram().reveal())
                .put("eci", wallet.eci()));
  }

  ObjectNode buyer(Buyer buyer) {
    return Body.object()
        .put("id", text(order.buyerId()))
        .put("name", text(buyer.fullName()))
        .put("firstName", text(buyer.firstName()))
        .put("lastName", text(buyer.lastName()))
        .put("companyName", text(order.companyName()))
        .put("document", text(buyer.document()))
        .put("documentType", text(order.documentType()))
        .put("email", text(buyer.email()))
        .put("phone", text(buyer.phone()))
        .put("ip", text(buyer.ipAddress()))
        .set("address", address(buyer.address()));
  }

  ObjectNode shippingAddress() {
    return address(order.shippingAddress());
  }

  ObjectNode cart() {
    OrderDetails.Cart cart = order.cart();
    ObjectNode node = Body.object();
    node.set("total", amount.apply(cart.total()));
    node.set("shipping", amount.apply(cart.shipping()));
    node.set("tax", amount.apply(cart.tax()));
    ArrayNode items = node.putArray("items");
    for (OrderDetails.Item item : cart.items()) {
      ObjectNode line =
          items
              .addObject()
              .put("id", text(item.id()))
              .put("name", text(item.name()))
              .put("categoryId", text(item.categoryId()))
              .put("sellerId", text(item.sellerId()))
              .put("deliveryType", text(item.deliveryType()));
      line.set("quantity", number(item.quantity()));
      line.set("price", amount.apply(item.price()));
      line.set("discount", amount.apply(item.discount()));
    }
    return node;
  }

  ObjectNode interest() {
    OrderDetails.Interest interest = order.interest();
    ObjectNode node = Body.object().set("rate", number(interest.rate()));
    node.set("installment", amount.apply(interest.installmentAmount()));
    return node.set("amountBefore", amount.apply(interest.amountBefore()));
  }

  ObjectNode metadata() {
    ObjectNode node = Body.object();
    order.metadata().forEach((name, value) -> node.put(CardToken.defuse(name), text(value)));
    return node;
  }

  /** JSLT keeps a product whole only if both of its factors are whole. */
  private static JsonNode number(@Nullable BigDecimal value) {
    if (value == null) {
      return NullNode.getInstance();
    }
    return value.stripTrailingZeros().scale() > 0
        ? DecimalNode.valueOf(value)
        : LongNode.valueOf(value.longValue());
  }

  private static ObjectNode address(Buyer.Address address) {
    return Body.object()
        .put("street", text(address.street()))
        .put("number", text(address.number()))
        .put("complement", text(address.complement()))
        .put("neighborhood", text(address.neighborhood()))
        .put("city", text(address.city()))
        .put("state", text(address.state()))
        .put("postalCode", text(address.postalCode()))
        .put("country", text(address.country()));
  }
}
