package io.cardlane.protocol.request;

import io.cardlane.model.CardNumbers;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import org.junit.jupiter.api.Assertions;

/** What holds for any bytes: a parser reads them or refuses them, and never quotes them. */
final class ParserContract {
  private ParserContract() {}

  static void check(byte[] body) {
    readsOrRefuses(() -> checkOrder(CreateRequest.read(body, false)));
    readsOrRefuses(() -> Assertions.assertNull(CreateRequest.read(body, true).order().card()));
    readsOrRefuses(() -> TokenRequest.read(body));
    for (OperationKind kind : OperationKind.values()) {
      readsOrRefuses(() -> FollowUpRequest.read("P1", body).toOperation(kind));
    }
  }

  private static void checkOrder(CreateRequest request) {
    Order order = request.order();
    Assertions.assertTrue(order.installments() >= 1);
    if (order.defect() != null) {
      Assertions.assertNull(order.card());
      quotesNoNumber(order.defect());
    } else {
      Assertions.assertFalse(request.heldCardNumber());
      Assertions.assertTrue(
          !order.method().isCard() || (order.card() != null && order.proxy() != null));
    }
  }

  private static void readsOrRefuses(Runnable reading) {
    try {
      reading.run();
    } catch (RefusedException refused) {
      quotesNoNumber(refused);
    }
  }

  private static void quotesNoNumber(RefusedException refused) {
    Assertions.assertEquals(CardNumbers.mask(refused.getMessage()), refused.getMessage());
  }
}
