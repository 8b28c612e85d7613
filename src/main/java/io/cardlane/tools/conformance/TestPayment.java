package io.cardlane.tools.conformance;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.sandbox.Purchase;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/** One payment, and the Gateway's requests about it. */
final class TestPayment {
  static final int VALUE = 100;
  static final List<String> DELAYS =
      List.of("delayToCancel", "delayToAutoSettle", "delayToAutoSettleAfterAntifraud");

  private final CaseRun run;
  private final Purchase purchase;
  private final Callbacks callbacks;

  TestPayment(CaseRun run, Purchase purchase, Callbacks callbacks) {
    this.run = run;
    this.purchase = purchase;
    this.callbacks = callbacks;
  }

  static String newId() {
    return UUID.randomUUID().toString().replace("-", "").toUpperCase(Locale.ROOT);
  }

  Purchase purchase() {
    return purchase;
  }

  Message create() {
    return run.ask("create", gateway -> gateway.create(purchase))
        .expectOk()
        .expectValue("paymentId", purchase.paymentId());
  }

  Message approve() {
    return create().expectStatus("approved").expectField("authorizationId").expectField("tid");
  }

  Message settle(String requestId, int value) {
    Message answer =
        run.ask("settle", gateway -> gateway.settle(purchase, requestId, Integer.toString(value)));
    return expectAmount(expectIds(answer, requestId, "settleId"), value);
  }

  Message refund(String requestId, int value) {
    Message answer =
        run.ask("refund", gateway -> gateway.refund(purchase, requestId, Integer.toString(value)));
    return expectAmount(expectIds(answer, requestId, "refundId"), value);
  }

  Message cancel() {
    String requestId = newId();
    return expectIds(
        run.ask("cancel", gateway -> gateway.cancel(purchase, requestId)),
        requestId,
        "cancellationId");
  }

  Message awaitCallback(String which) {
    Duration wait = run.target().waits().callback();
    Message callback =
        callbacks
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
        : callback.expectValue("paymentId", purchase.paymentId());
  }

  /** Listens for a while for a callback that need not come. */
  Optional<Message> anyCallback() {
    return callbacks.await(run.target().waits().quiet());
  }

  private Message expectIds(Message answer, String requestId, String idField) {
    return answer.isOk()
        ? answer
            .expectValue("paymentId", purchase.paymentId())
            .expectValue("requestId", requestId)
            .expectField(idField)
        : answer;
  }

  private static Message expectAmount(Message answer, int asked) {
    JsonNode value = answer.json().path("value");
    return answer.expect(
        !answer.isOk()
            || (value.isNumber() && value.decimalValue().compareTo(BigDecimal.valueOf(asked)) == 0),
        "the value that was asked, " + asked);
  }
}
