package io.cardlane.acquirer.adyen;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads one verified item of a webhook. Ids and amounts come from fields that its HMAC covers. */
final class AdyenEvents {
  private AdyenEvents() {}

  static @Nullable Notice notice(JsonNode item) {
    String event = Fields.code(item.path("eventCode"));
    String id = Fields.id(item.path("pspReference"));
    String reference = Fields.id(item.path("merchantReference"));
    Money amount = AdyenAmounts.read(item.path("amount"));
    boolean success = item.path("success").asText().equals("true");
    String eventId = event + ":" + id + ":" + success;
    Receipt receipt = Receipt.of(id);
    Outcome result =
        success
            ? new Outcome.Approved(receipt, amount, false)
            : Outcomes.declined("refused", receipt);
    if (event.equals("AUTHORISATION") || event.equals("OFFER_CLOSED")) {
      Outcome outcome = event.equals("AUTHORISATION") ? result : Outcomes.expired(receipt);
      return amount == null || id == null
          ? null
          : new Notice(eventId, reference, id, new Notice.Authorized(outcome, amount));
    }
    Function<OperationKind, Notice.News> ended =
        kind -> new Notice.Operated(kind, reference, result, amount, false);
    Function<OperationKind, Notice.News> undone =
        kind ->
            new Notice.Operated(kind, reference, Outcomes.declined(event, receipt), amount, true);
    Notice.News news =
        switch (event) {
          case "CAPTURE" -> ended.apply(OperationKind.CAPTURE);
          case "REFUND" -> ended.apply(OperationKind.REFUND);
          case "CANCELLATION" -> ended.apply(OperationKind.CANCEL);
          case "CANCEL_OR_REFUND" -> success ? ended.apply(actionOf(item)) : null;
          case "TECHNICAL_CANCEL", "EXPIRE" -> success ? ended.apply(OperationKind.CANCEL) : null;
          // For these, "success" means that the failure happened.
          case "CAPTURE_FAILED" -> success ? undone.apply(OperationKind.CAPTURE) : null;
          case "REFUND_FAILED", "REFUNDED_REVERSED" ->
              success ? undone.apply(OperationKind.REFUND) : null;
          case "CHARGEBACK", "SECOND_CHARGEBACK" -> success ? new Notice.Chargeback(amount) : null;
          default -> null;
        };
    if (news == null || id == null) {
      return null;
    }
    // An event with no original, as EXPIRE may be, carries the payment's own ids.
    String original = Fields.id(item.path("originalReference"));
    return new Notice(
        success && news instanceof Notice.Operated ? eventId + occasion(item) : eventId,
        original == null ? reference : null,
        original == null ? id : original,
        news);
  }

  /**
   * Where the action is not named, a refund: booked wrongly, that raises an alert and a cancel does
   * not.
   */
  private static OperationKind actionOf(JsonNode item) {
    return item.path("additionalData")
            .path("modification.action")
            .asText()
            .equalsIgnoreCase("cancel")
        ? OperationKind.CANCEL
        : OperationKind.REFUND;
  }

  /**
   * Tells Adyen's own retry of an operation, and each late failure, from a redelivery. Their signed
   * fields can be equal, but only they give a reason, so they are known by their date.
   */
  private static String occasion(JsonNode item) {
    return item.path("reason").asText("").isBlank()
        ? ""
        : ":" + Text.clip(Text.digits(item.path("eventDate").asText("")), 24);
  }
}
