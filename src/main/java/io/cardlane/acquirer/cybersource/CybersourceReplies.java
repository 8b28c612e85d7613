package io.cardlane.acquirer.cybersource;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.Currency;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the replies to Cybersource's commands. {@code status} decides: a decline is a 201 too. */
final class CybersourceReplies {
  static final String CAPTURE_ID = "captureId";
  static final String AUTHORIZED_AMOUNT = "authorizedAmount";

  private static final String ALREADY_REVERSED = "AUTH_ALREADY_REVERSED";
  private static final String EITHER = "TRANSACTION_ALREADY_REVERSED_OR_SETTLED";

  private CybersourceReplies() {}

  static Outcome authorization(Reply reply) {
    JsonNode body = reply.json();
    Receipt receipt = receipt(body);
    if (!reply.isSuccess() || receipt.id() == null) {
      return error(reply, Lane.SECURE);
    }
    Money authorized = amount(body, AUTHORIZED_AMOUNT);
    String reason = reason(body);
    return switch (status(body)) {
      case "AUTHORIZED" -> new Outcome.Approved(receipt, authorized, false);
      case "PARTIAL_AUTHORIZED" ->
          held(
              reason,
              authorized == null
                  ? receipt
                  : receipt.withNote(AUTHORIZED_AMOUNT, authorized.amount().toPlainString()));
      // No reviewer will ever decide one that is held for any other reason.
      case "AUTHORIZED_PENDING_REVIEW" ->
          reason.equals("DECISION_PROFILE_REVIEW")
              ? new Outcome.Pending(receipt, null)
              : held(reason, receipt);
      case "PENDING_REVIEW" -> new Outcome.Pending(receipt, null);
      case "AUTHORIZED_RISK_DECLINED" -> held(reason, receipt);
      case "DECLINED", "INVALID_REQUEST", "PENDING_AUTHENTICATION" -> refusal(reason, receipt);
      default -> new Outcome.Unknown("the reply holds no known status");
    };
  }

  static Outcome operation(Reply reply, OperationKind kind) {
    JsonNode body = reply.json();
    String id = Fields.id(body.path("id"));
    String reason = reason(body);
    if (kind != OperationKind.REFUND && reason.equals(ALREADY_REVERSED)) {
      return Outcomes.cancelled(Receipt.NONE);
    }
    if ((kind == OperationKind.CAPTURE && reason.equals("TRANSACTION_ALREADY_SETTLED"))
        || (kind != OperationKind.REFUND && reason.equals(EITHER))) {
      return new Outcome.Unknown("perhaps done already (" + reason + ")");
    }
    if (!reply.isSuccess() || id == null) {
      return error(reply, Lane.DIRECT);
    }
    return switch (status(body)) {
      // PENDING only means queued for the daily batch.
      case "PENDING", "TRANSMITTED", "REVERSED" -> new Outcome.Approved(receipt(id, kind));
      case "DECLINED", "INVALID_REQUEST", "FAILED" -> refusal(reason, Receipt.NONE);
      default -> new Outcome.Unknown("the reply holds no known status");
    };
  }

  /** A refusal here does not prove that the authorisation never arrived. */
  static Outcome timeoutReversal(Reply reply) {
    JsonNode body = reply.json();
    boolean undone =
        reply.isSuccess()
            && (status(body).equals("REVERSED")
                || body.path("reversalAmountDetails").has("originalTransactionAmount"));
    if (undone || reason(body).equals(ALREADY_REVERSED)) {
      return new Outcome.Approved(Receipt.of(Fields.id(body.path("id"))));
    }
    Outcome error = error(reply, Lane.DIRECT);
    return error instanceof Outcome.Declined refused
        ? new Outcome.Unknown("the reversal was refused (" + refused.code() + ")")
        : error;
  }

  /** A refusal of the void does not prove that the operation never arrived. */
  static Outcome timeoutVoid(Reply reply) {
    JsonNode body = reply.json();
    if (reply.isSuccess()
        && (Set.of("VOIDED", "CANCELLED").contains(status(body))
            || body.path("voidAmountDetails").has("originalTransactionAmount"))) {
      return new Outcome.Declined("timed-out", "Undone at the acquirer after its reply was lost");
    }
    return Outcomes.cannotTell(error(reply, Lane.DIRECT));
  }

  static Outcome verdict(Reply report, Outcome.Pending review, Money amount) {
    if (report.status() == 401 || report.status() == 403) {
      return Outcomes.badSetUp("no access to the conversion report");
    }
    for (JsonNode entry : report.json().path("conversionDetails")) {
      if (report.isSuccess() && entry.path("requestId").asText().equals(review.receipt().id())) {
        return switch (Fields.code(entry.path("newDecision"))) {
          case "ACCEPT" -> new Outcome.Approved(review.receipt(), amount, false);
          case "REJECT" -> held("DECISION_PROFILE_REJECT", review.receipt());
          default -> review;
        };
      }
    }
    return review;
  }

  static Outcome error(Reply reply, Lane lane) {
    if (reply.status() != 400 || !status(reply.json()).equals("INVALID_REQUEST")) {
      return Outcomes.unrecognized(reply, lane);
    }
    String reason = reason(reply.json());
    return otherThanRefusal(reason)
        .orElse(Outcomes.invalid(reason, reply.json().at("/details/0/field").asText("")));
  }

  static Outcome held(String reason, Receipt receipt) {
    return new Outcome.Declined(
        reason, "Declined after the issuer had set funds aside", receipt, true);
  }

  static Receipt receipt(JsonNode payment) {
    return new Receipt(
        Fields.id(payment.path("id")),
        Fields.serial(payment.at("/processorInformation/approvalCode")),
        null,
        Map.of());
  }

  /** A refund is addressed to the capture, so its id is kept with the payment. */
  static Receipt receipt(String id, OperationKind kind) {
    return kind == OperationKind.CAPTURE ? Receipt.of(id).withNote(CAPTURE_ID, id) : Receipt.of(id);
  }

  static @Nullable Money amount(JsonNode transaction, String name) {
    JsonNode details = transaction.at("/orderInformation/amountDetails");
    Currency currency = Fields.currency(details.path("currency"));
    return currency == null ? null : Fields.amount(details.path(name), 0, currency);
  }

  private static Outcome refusal(String reason, Receipt receipt) {
    return otherThanRefusal(reason).orElse(Outcomes.declined(reason, receipt));
  }

  /** The reasons that come as a refusal and say nothing against the request. */
  private static Optional<Outcome> otherThanRefusal(String reason) {
    return switch (reason) {
      case "DUPLICATE_REQUEST" ->
          Optional.of(new Outcome.Unknown("an earlier request has this reference"));
      case "INVALID_MERCHANT_CONFIGURATION" -> Optional.of(Outcomes.badSetUp(reason));
      default -> Optional.empty();
    };
  }

  private static String status(JsonNode body) {
    return Fields.code(body.path("status"));
  }

  private static String reason(JsonNode body) {
    String reason =
        Fields.code(body.has("reason") ? body.path("reason") : body.at("/errorInformation/reason"));
    return reason.isEmpty() ? status(body) : reason;
  }
}
