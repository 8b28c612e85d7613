package io.cardlane.tools.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.PaymentMethod;
import java.time.Duration;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One payment, and the Gateway's requests about it. */
final class TestPayment {
  static final int VALUE = 100;
  static final List<String> DELAYS =
      List.of("delayToCancel", "delayToAutoSettle", "delayToAutoSettleAfterAntifraud");

  private final String id = newId();
  private final String transactionId = newId();
  private final CaseRun run;
  private final CallbackListener.Mailbox mailbox;
  private final ObjectNode order;

  /** What the connector's answers have named so far, which later requests quote. */
  private final Map<String, String> known = new ConcurrentHashMap<>();

  TestPayment(
      CaseRun run, CallbackListener listener, PaymentMethod method, @Nullable SuiteCard card) {
    this.run = run;
    this.mailbox = listener.open(transactionId, id);
    this.order = order(method, card);
  }

  static String newId() {
    return UUID.randomUUID().toString().replace("-", "").toUpperCase(Locale.ROOT);
  }

  /** The Create request's body, as a copy that a case may spoil. */
  ObjectNode order() {
    return order.deepCopy();
  }

  Message create() {
    Message answer =
        run.post("create", "/payments", order.toString()).expectOk().expectValue("paymentId", id);
    remember(answer, "authorizationId", "tid", "nsu");
    return answer;
  }

  Message approve() {
    return create().expectStatus("approved").expectField("authorizationId").expectField("tid");
  }

  Message settle(String requestId, int value) {
    ObjectNode request = operation(requestId, "tid").put("value", value);
    Message answer = operate("settle", "settlements", request, "settleId");
    remember(answer, "settleId");
    return answer;
  }

  Message refund(String requestId, int value) {
    ObjectNode request = operation(requestId, "authorizationId", "tid", "nsu", "settleId");
    return operate("refund", "refunds", request.put("value", value), "refundId");
  }

  Message cancel() {
    return operate(
        "cancel", "cancellations", operation(newId(), "authorizationId", "tid"), "cancellationId");
  }

  void failNextCallback() {
    mailbox.failNext();
  }

  Message awaitCallback(String which) {
    Duration wait = run.target().waits().callback();
    Message callback =
        mailbox
            .await(wait)
            .orElseThrow(
                () ->
                    new Mismatch(
                        which + " within " + wait.toMillis() + " ms",
                        "none (may the connector call this machine's listener?)"));
    run.saw(callback);
    // A callback with no body asks the Gateway to send Create again and read the status there.
    return callback.json().isMissingNode()
        ? new Message("create after callback", 200, create().json(), callback.nanos())
        : callback.expectValue("paymentId", id);
  }

  /** Listens for a while for a callback that need not come. */
  Optional<Message> strayCallback() {
    return mailbox.await(run.target().waits().quiet());
  }

  private Message operate(String step, String route, ObjectNode request, String idField) {
    Message answer = run.post(step, "/payments/" + id + "/" + route, request.toString());
    if (answer.isOk()) {
      answer
          .expectValue("paymentId", id)
          .expectValue("requestId", request.path("requestId").asText())
          .expectField(idField);
      JsonNode value = answer.json().path("value");
      answer.expect(
          !request.has("value")
              || (value.isNumber()
                  && value.decimalValue().compareTo(request.path("value").decimalValue()) == 0),
          "the value that was asked, " + request.path("value"));
    }
    return answer;
  }

  private ObjectNode operation(String requestId, String... quoted) {
    ObjectNode request =
        JsonNodeFactory.instance
            .objectNode()
            .put("paymentId", id)
            .put("requestId", requestId)
            .put("transactionId", transactionId)
            .put("sandboxMode", true);
    for (String field : quoted) {
      request.put(field, known.get(field));
    }
    return request;
  }

  private void remember(Message answer, String... fields) {
    Stream.of(fields)
        .filter(field -> !answer.text(field).isEmpty())
        .forEach(field -> known.put(field, answer.text(field)));
  }

  private ObjectNode order(PaymentMethod method, @Nullable SuiteCard card) {
    ObjectNode body =
        JsonNodeFactory.instance
            .objectNode()
            .put("paymentId", id)
            .put("transactionId", transactionId)
            .put("orderId", "C" + id.substring(0, 10))
            .put("reference", "R" + id.substring(10, 18))
            .put("merchantName", "conformance")
            .put("shopperInteraction", "ecommerce")
            .put("paymentMethod", method.name())
            .putNull("paymentMethodCustomCode")
            .put("value", VALUE)
            .put("currency", run.target().currency().getCurrencyCode())
            .put("installments", 1)
            .put("sandBoxMode", true)
            .put("deviceFingerprint", "conformance")
            .put("ipAddress", "192.0.2.1")
            .put("callbackUrl", mailbox.url())
            .put("returnUrl", "https://store.example/checkout/" + id)
            .put("url", "https://store.example/orders/" + id);
    boolean has = card != null;
    body.putObject("card")
        .put("number", card == null ? null : card.number)
        .put("holder", has ? "TEST SHOPPER" : null)
        .put("csc", has ? "123" : null)
        .putObject("expiration")
        .put("month", has ? "12" : null)
        .put("year", has ? Year.now(ZoneOffset.UTC).plusYears(3).toString() : null);
    ObjectNode cart = body.putObject("miniCart").put("shippingValue", 0).put("taxValue", 0);
    cart.putObject("buyer")
        .put("id", "shopper")
        .put("firstName", "Test")
        .put("lastName", "Shopper")
        .put("document", "12345678909")
        .put("documentType", "cpf")
        .put("email", "shopper@store.example")
        .put("phone", "+5511900000000");
    cart.set(
        "shippingAddress",
        cart.putObject("billingAddress")
            .put("country", "BRA")
            .put("state", "SP")
            .put("city", "São Paulo")
            .put("neighborhood", "Centro")
            .put("street", "Rua de Teste")
            .put("number", "1")
            .put("postalCode", "01001000"));
    cart.putArray("items")
        .addObject()
        .put("id", "1")
        .put("name", "Test item")
        .put("price", VALUE)
        .put("quantity", 1)
        .put("discount", 0);
    return body;
  }
}
