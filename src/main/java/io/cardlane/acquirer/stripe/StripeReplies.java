package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Reads Stripe's intents, refunds and errors. */
final class StripeReplies {
  private static final String RAW_CARDS_OFF = "Sending credit card numbers directly";

  private StripeReplies() {}

  static Outcome intent(JsonNode intent) {
    Receipt receipt = receipt(intent);
    JsonNode failure = intent.path("last_payment_error");
    return switch (status(intent)) {
      case "requires_capture" ->
          new Outcome.Approved(receipt, StripeAmounts.read(intent, "amount"), false);
      case "succeeded" -> new Outcome.Approved(receipt, StripeAmounts.read(intent, "amount"), true);
      case "processing" -> new Outcome.Pending(receipt, null);
      case "requires_action" -> challenge(intent, receipt);
      case "canceled" -> ended(intent, receipt);
      case "requires_payment_method" ->
          failure.isObject()
              ? refusal(failure, receipt)
              : new Outcome.Unknown("no attempt is recorded yet");
      default -> new Outcome.Unknown("the reply holds no payment in a known state");
    };
  }

  /** What an intent's state says of a capture or a cancel. */
  static Outcome effect(JsonNode intent, OperationKind kind) {
    boolean capture = kind == OperationKind.CAPTURE;
    return switch (status(intent)) {
      case "succeeded" ->
          capture
              ? new Outcome.Approved(
                  Receipt.NONE, StripeAmounts.read(intent, "amount_received"), false)
              : new Outcome.Declined(
                  "already-captured", "The payment is captured and can only be refunded");
      case "canceled" -> capture ? ended(intent, Receipt.NONE) : new Outcome.Approved(Receipt.NONE);
      case "processing" ->
          capture
              ? new Outcome.Pending(Receipt.NONE, null)
              : new Outcome.Declined(
                  "processing", "The payment cannot be cancelled while it is processed");
      case "requires_capture",
          "requires_action",
          "requires_confirmation",
          "requires_payment_method" ->
          new Outcome.Absent();
      default -> new Outcome.Unknown("the reply holds no payment in a known state");
    };
  }

  /** Why Stripe refused a capture or a cancel for the intent's state. It is never a success. */
  static Outcome wrongState(JsonNode intent, OperationKind kind) {
    if (status(intent).equals("canceled")) {
      return ended(intent, Receipt.NONE);
    }
    Outcome effect = effect(intent, kind);
    return effect instanceof Outcome.Declined
        ? effect
        : new Outcome.Unknown("perhaps done already");
  }

  static Outcome refund(JsonNode refund) {
    Receipt receipt = Receipt.of(Fields.id(refund.path("id")));
    return switch (status(refund)) {
      case "succeeded" ->
          new Outcome.Approved(receipt, StripeAmounts.read(refund, "amount"), false);
      case "pending", "requires_action" -> new Outcome.Pending(receipt, null);
      case "failed", "canceled" ->
          Outcomes.declined(firstCode(refund, "failure_reason", "status"), receipt);
      default -> new Outcome.Unknown("the reply holds no refund in a known state");
    };
  }

  static Outcome error(Reply reply, Lane lane) {
    JsonNode error = reply.json().path("error");
    String type = Fields.code(error.path("type"));
    String code = firstCode(error, "code", "type");
    int status = reply.status();
    if (type.isEmpty()) {
      return Outcomes.unrecognized(reply, lane);
    }
    if (status == 401 || status == 403) {
      return Outcomes.badSetUp(code);
    }
    if (status == 429 && code.equals("rate_limit")) {
      return Outcomes.tryLater(code);
    }
    if (status == 402 && type.equals("card_error")) {
      return refusal(error, receipt(error.path("payment_intent")));
    }
    boolean rejected =
        (status == 400 || status == 402 || status == 404) && type.equals("invalid_request_error");
    if (!rejected || code.equals("idempotency_key_in_use")) {
      return new Outcome.Unknown("Stripe answered HTTP " + status + " (" + code + ")");
    }
    // These two have no code of their own.
    String message = error.path("message").asText();
    if (message.startsWith(RAW_CARDS_OFF)) {
      return Outcomes.badSetUp("raw card data is not enabled");
    }
    if (code.equals("validation_error") && message.toLowerCase(Locale.ROOT).contains("phone")) {
      return Outcomes.badSetUp("the account's phone number is not verified");
    }
    return code.equals("testmode_charges_only")
        ? Outcomes.badSetUp(code)
        : Outcomes.invalid(code, error.path("param").asText(""));
  }

  static boolean isWrongState(Reply reply) {
    return Fields.code(reply.json().at("/error/code")).equals("payment_intent_unexpected_state");
  }

  static Outcome cannotTell(Reply reply) {
    return Outcomes.cannotTell(error(reply, Lane.DIRECT));
  }

  private static Outcome ended(JsonNode intent, Receipt receipt) {
    return Fields.code(intent.path("cancellation_reason")).equals("automatic")
        ? Outcomes.expired(receipt)
        : Outcomes.cancelled(receipt);
  }

  private static Outcome challenge(JsonNode intent, Receipt receipt) {
    String page = Fields.link(intent.at("/next_action/redirect_to_url/url"));
    // Any other kind of action needs Stripe's script in the store; the intent is then cancelled.
    return page == null
        ? new Outcome.Declined(
            "authentication_required",
            "The card needs an authentication that has no redirect",
            receipt,
            true)
        : new Outcome.Pending(receipt, new ShopperAction.Redirect(page));
  }

  private static Outcome refusal(JsonNode error, Receipt receipt) {
    return Outcomes.declined(firstCode(error, "decline_code", "code", "type"), receipt);
  }

  private static Receipt receipt(JsonNode intent) {
    String approval =
        Fields.serial(intent.at("/latest_charge/payment_method_details/card/authorization_code"));
    return new Receipt(Fields.id(intent.path("id")), approval, null, Map.of());
  }

  private static String status(JsonNode object) {
    return Fields.id(object.path("id")) == null ? "" : Fields.code(object.path("status"));
  }

  private static String firstCode(JsonNode object, String... names) {
    return Stream.of(names)
        .map(name -> Fields.code(object.path(name)))
        .filter(code -> !code.isEmpty())
        .findFirst()
        .orElse("declined");
  }
}
