package io.cardlane.acquirer.adyen;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Reads Adyen's replies. A refusal is an HTTP 200, and a set-up fault can be a 500. */
final class AdyenReplies {
  private static final String SAME_KEY_IN_USE = "704";

  private static final Pattern QUOTED_FIELD = Pattern.compile("[Ff]ield '([^']*)'");

  private AdyenReplies() {}

  static Outcome authorization(Reply reply) {
    if (!reply.isSuccess()
        || (isTransient(reply) && reply.json().path("resultCode").asText().equals("Error"))) {
      return error(reply, Lane.SECURE);
    }
    JsonNode body = reply.json();
    Receipt receipt =
        new Receipt(
            Fields.id(body.path("pspReference")),
            Fields.serial(body.at("/additionalData/authCode")),
            null,
            Map.of());
    String result = Fields.code(body.path("resultCode"));
    String reason = Fields.code(body.path("refusalReasonCode"));
    String code = reason.isEmpty() ? result : reason;
    return switch (result) {
      case "Authorised" ->
          receipt.id() == null
              ? new Outcome.Unknown("the approval has no pspReference")
              : new Outcome.Approved(receipt, AdyenAmounts.read(body.path("amount")), false);
      case "Refused", "Cancelled" -> Outcomes.declined(code, receipt);
      // The issuer may have acted. Without a receipt, the cancel that follows goes by reference.
      case "Error" ->
          new Outcome.Declined(code, "Adyen could not complete the payment", Receipt.NONE, true);
      case "PartiallyAuthorised" ->
          new Outcome.Declined(result, "Only part of the amount was authorised", receipt, true);
      case "Pending", "Received" -> new Outcome.Pending(receipt, null);
      case "RedirectShopper", "IdentifyShopper", "ChallengeShopper", "PresentToShopper" ->
          challenge(body.path("action"));
      default -> new Outcome.Unknown("the reply holds no known result");
    };
  }

  static Outcome received(Reply reply, Function<Receipt, Outcome> meaning) {
    String id = Fields.id(reply.json().path("pspReference"));
    boolean received =
        reply.isSuccess()
            && id != null
            && Fields.code(reply.json().path("status")).equals("received");
    return received ? meaning.apply(Receipt.of(id)) : error(reply, Lane.DIRECT);
  }

  static Outcome error(Reply reply, Lane lane) {
    String code = Fields.code(reply.json().path("errorCode"));
    int status = reply.status();
    if (code.isEmpty()) {
      return Outcomes.unrecognized(reply, lane);
    }
    if (status == 401
        || status == 403
        || Fields.code(reply.json().path("errorType")).equals("configuration")) {
      return Outcomes.badSetUp(code);
    }
    if (status == 429) {
      return Outcomes.tryLater(code);
    }
    return (status == 400 || status == 422) && !code.equals(SAME_KEY_IN_USE) && !isTransient(reply)
        ? Outcomes.invalid(code, fieldIn(reply.json().path("message").asText("")))
        : new Outcome.Unknown("Adyen answered HTTP " + status + " (" + code + ")");
  }

  /** Adyen has not stored such an error, so a resend under the same key runs afresh. */
  private static boolean isTransient(Reply reply) {
    return reply
        .header("transient-error")
        .filter(value -> value.strip().equalsIgnoreCase("true"))
        .isPresent();
  }

  private static String fieldIn(String message) {
    return QUOTED_FIELD
        .matcher(message)
        .results()
        .map(found -> found.group(1))
        .findFirst()
        .orElse("");
  }

  /** The id waits for the webhook, so that an abandoned challenge is cancelled by reference. */
  private static Outcome challenge(JsonNode action) {
    String page = Fields.link(action.path("url"));
    boolean plainRedirect =
        action.path("type").asText().equals("redirect")
            && action.path("method").asText("GET").equals("GET");
    return page != null && plainRedirect
        ? new Outcome.Pending(Receipt.NONE, new ShopperAction.Redirect(page))
        : new Outcome.Declined(
            "authentication-required", "The card needs an authentication that has no redirect");
  }
}
