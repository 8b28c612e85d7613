package io.cardlane.acquirer.stripe;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Verifies a {@code Stripe-Signature} and reads the event behind it. */
final class StripeWebhooks {
  private StripeWebhooks() {}

  static Webhook.Reading read(Caller caller, Webhook webhook) {
    String secret = caller.credentials().find("webhookSecret").orElse("");
    if (secret.isEmpty()) {
      return new Webhook.Rejected("no webhookSecret is set for this account");
    }
    String header = webhook.header("Stripe-Signature").orElse("");
    String time = values(header, "t=").findFirst().orElse("");
    byte[] signed = Bytes.concat((time + ".").getBytes(UTF_8), webhook.body());
    String expected =
        HexFormat.of().formatHex(Signatures.hmacSha256(secret.getBytes(UTF_8), signed));
    if (values(header, "v1=").noneMatch(signature -> Signatures.match(expected, signature))) {
      return new Webhook.Rejected("the Stripe-Signature header is missing or wrong");
    }
    Long seconds = Longs.tryParse(time);
    if (seconds == null || !Signatures.isFresh(seconds, caller.now())) {
      return new Webhook.Rejected("the signature's time is more than five minutes from ours");
    }
    JsonNode event = webhook.json();
    String id = Fields.id(event.path("id"));
    if (id == null) {
      return new Webhook.Malformed("the body is not a JSON event with an id");
    }
    return new Webhook.Accepted(
        Stream.ofNullable(notice(id, Fields.code(event.path("type")), event.at("/data/object")))
            .toList(),
        "");
  }

  private static @Nullable Notice notice(String eventId, String type, JsonNode object) {
    String reference = Fields.id(object.at("/metadata/reference"));
    Money amount = StripeAmounts.read(object, "amount");
    if (type.startsWith("payment_intent.")) {
      Outcome outcome = StripeReplies.intent(object);
      // Only an attempt's own result is taken as told; any later state may be out of date.
      boolean result =
          type.equals("payment_intent.payment_failed")
              || (type.equals("payment_intent.amount_capturable_updated")
                  && outcome instanceof Outcome.Approved);
      Notice.News news =
          result && amount != null ? new Notice.Authorized(outcome, amount) : new Notice.Hint();
      return reference == null
          ? null
          : new Notice(eventId, reference, Fields.id(object.path("id")), news);
    }
    String intent = Fields.id(object.path("payment_intent"));
    if (intent == null) {
      return null;
    }
    if (type.equals("charge.dispute.created")) {
      return new Notice(eventId, null, intent, new Notice.Chargeback(amount));
    }
    boolean refund = type.startsWith("refund.") || type.equals("charge.refund.updated");
    if (refund && reference != null) {
      Outcome outcome = StripeReplies.refund(object);
      // A refund that succeeded can still fail, for up to thirty days.
      boolean late = outcome instanceof Outcome.Declined;
      return new Notice(
          eventId,
          null,
          intent,
          new Notice.Operated(OperationKind.REFUND, reference, outcome, amount, late));
    }
    // A refund with no reference may be only the released part of a hold, which the totals tell
    // apart.
    return refund || type.equals("charge.refunded")
        ? new Notice(eventId, null, intent, new Notice.Hint())
        : null;
  }

  private static Stream<String> values(String header, String key) {
    return Stream.of(header.split(",", -1))
        .map(String::strip)
        .filter(part -> part.startsWith(key))
        .map(part -> part.substring(key.length()));
  }
}
