package io.cardlane.protocol.request;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.model.OrderDetails;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.RefusedException;
import java.io.IOException;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * The body of a settlement, cancellation, refund or inbound request.
 *
 * @param requestId empty if none came
 */
public record FollowUpRequest(
    String paymentId,
    String requestId,
    @Nullable BigDecimal value,
    boolean namesAuthorization,
    Extras extras) {
  /**
   * @param paymentId the one in the URL
   * @throws RefusedException if it cannot be read
   */
  public static FollowUpRequest read(String paymentId, byte[] body) {
    Ids.check("paymentId", paymentId);
    return JsonReader.read(body, json -> read(paymentId, json));
  }

  /**
   * @throws RefusedException if it lacks what this operation needs
   */
  public OperationRequest toOperation(OperationKind kind) {
    if (kind != OperationKind.CANCEL && JsonReader.required("value", value).signum() == 0) {
      throw JsonReader.invalid("value", "must be more than zero");
    }
    if (kind == OperationKind.REFUND && requestId.isEmpty()) {
      throw new RefusedException(
          "missing-field", "requestId is required: it tells a second refund from a repeat");
    }
    // The homologation suite may settle with no requestId. Such requests differ by their value.
    String id =
        requestId.isEmpty()
            ? "unnamed:" + (value == null ? "" : value.stripTrailingZeros().toPlainString())
            : requestId;
    return new OperationRequest(kind, paymentId, id, value, namesAuthorization, extras);
  }

  private static FollowUpRequest read(String paymentId, JsonReader json) throws IOException {
    ExtraFields extras = new ExtraFields();
    String requestId = null;
    BigDecimal value = null;
    boolean namesAuthorization = false;
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "paymentId" -> {
          if (!paymentId.equals(requireNonNullElse(json.id(), paymentId))) {
            throw json.invalid("differs from the one in the URL");
          }
        }
        case "requestId" -> {
          json.once(requestId);
          requestId = json.id();
        }
        case "value" -> {
          json.once(value);
          value = json.decimal();
        }
        case "authorizationId", "tid" -> namesAuthorization |= json.text() != null;
        default -> extras.offer(field, json);
      }
    }
    if (value != null && value.signum() < 0) {
      throw JsonReader.invalid("value", "is negative");
    }
    return new FollowUpRequest(
        paymentId,
        requireNonNullElse(requestId, ""),
        value,
        namesAuthorization,
        extras.toExtras(OrderDetails.NONE));
  }
}
