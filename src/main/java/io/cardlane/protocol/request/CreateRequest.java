package io.cardlane.protocol.request;

import io.cardlane.payment.rules.Order;

/**
 * The body of Create Payment.
 *
 * @param heldCardNumber a card number came in the clear, which somebody should hear of
 */
public record CreateRequest(Order order, boolean heldCardNumber) {
  /**
   * @param testSuite whether the homologation suite's credentials sent it
   * @throws RefusedException if it cannot be read
   */
  public static CreateRequest read(byte[] body, boolean testSuite) {
    return JsonReader.read(body, OrderFields::new).toRequest(testSuite);
  }
}
