package io.cardlane.model;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What else a Create says of its order, unchecked and never stored. Missing text is empty, and
 * amounts are in major units of the payment's currency.
 *
 * @param orderReference the order's number in the store
 * @param interaction {@code ecommerce}, {@code instore} or {@code subscription}
 * @param methodCode the store's own code for a co-branded or private-label card
 * @param cardBin the card's first six to eight digits
 * @param cardDocument the card holder's document
 * @param documentType of {@link Buyer#document}, in capitals, such as {@code CPF}
 * @param metadata what the checkout adds for a payment method, such as {@code bankCode}
 */
public record OrderDetails(
    String paymentId,
    String transactionId,
    String orderReference,
    String merchantName,
    String interaction,
    String methodCode,
    String deviceFingerprint,
    String cardBin,
    String cardDocument,
    String buyerId,
    String documentType,
    String companyName,
    Buyer.Address shippingAddress,
    Cart cart,
    Interest interest,
    Map<String, String> metadata) {
  public static final OrderDetails NONE =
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
          new Cart(null, null, null, List.of()),
          new Interest(null, null, null),
          Map.of());

  /** The whole cart, of which this payment may be a part. */
  public record Cart(
      @Nullable BigDecimal total,
      @Nullable BigDecimal shipping,
      @Nullable BigDecimal tax,
      List<Item> items) {}

  /**
   * @param price of one unit
   */
  public record Item(
      String id,
      String name,
      @Nullable BigDecimal price,
      @Nullable BigDecimal quantity,
      @Nullable BigDecimal discount,
      String categoryId,
      String sellerId,
      String deliveryType) {}

  /**
   * @param amountBefore the payment's amount without interest
   */
  public record Interest(
      @Nullable BigDecimal rate,
      @Nullable BigDecimal installmentAmount,
      @Nullable BigDecimal amountBefore) {}

  @Override
  public String toString() {
    return "[order details]";
  }
}
