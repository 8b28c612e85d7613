package io.cardlane.protocol;

import io.cardlane.model.OperationKind;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.protocol.request.FollowUpRequest;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** The answers to settlements, cancellations, refunds and inbound requests. */
final class FollowUpAnswers {
  private FollowUpAnswers() {}

  static int status(OperationAnswer answer) {
    if (answer instanceof OperationAnswer.Done) {
      return 200;
    }
    return answer instanceof OperationAnswer.Manual ? 501 : 500;
  }

  static byte[] operation(OperationKind kind, FollowUpRequest request, OperationAnswer answer) {
    if (answer instanceof OperationAnswer.Done done) {
      return operation(kind, request, done.id(), done.value(), done.code(), done.message());
    }
    if (answer instanceof OperationAnswer.Failed failed) {
      return operation(kind, request, null, BigDecimal.ZERO, failed.code(), failed.message());
    }
    String message = ((OperationAnswer.Manual) answer).message();
    return operation(kind, request, null, BigDecimal.ZERO, kind.label() + "-manually", message);
  }

  /** VTEX relays {@code responseData} to whoever called, so it tells nothing of the payment. */
  static byte[] inbound(FollowUpRequest request, boolean found) {
    return JsonWriter.object(
        out -> {
          out.writeStringField("paymentId", request.paymentId());
          out.writeStringField("requestId", request.requestId());
          out.writeStringField("code", found ? "received" : "payment-not-found");
          out.writeStringField(
              "message",
              found
                  ? "The payment will be looked up at its acquirer"
                  : "This merchant has no such payment");
          out.writeObjectFieldStart("responseData");
          out.writeNumberField("statusCode", found ? 200 : 404);
          out.writeStringField("contentType", "application/json");
          out.writeStringField("content", "{\"received\":" + found + "}");
          out.writeEndObject();
        });
  }

  private static byte[] operation(
      OperationKind kind,
      FollowUpRequest request,
      @Nullable String id,
      BigDecimal value,
      @Nullable String code,
      String message) {
    String idField =
        switch (kind) {
          case CAPTURE -> "settleId";
          case CANCEL -> "cancellationId";
          case REFUND -> "refundId";
        };
    return JsonWriter.object(
        out -> {
          out.writeStringField("paymentId", request.paymentId());
          out.writeStringField(idField, id);
          if (kind != OperationKind.CANCEL) {
            out.writeNumberField("value", value);
          }
          out.writeStringField("code", code);
          out.writeStringField("message", message);
          out.writeStringField("requestId", request.requestId());
        });
  }
}
