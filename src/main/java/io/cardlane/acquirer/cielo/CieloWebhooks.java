package io.cardlane.acquirer.cielo;

import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Cielo's notifications are unsigned and name no status. A fixed header is their only proof. */
final class CieloWebhooks {
  private static final String CHARGEBACK = "7";
  private static final Set<String> CHANGES = Set.of("1", "5", CHARGEBACK);

  private CieloWebhooks() {}

  static Webhook.Reading read(Caller caller, Webhook webhook) {
    Optional<String> token = caller.credentials().find("webhookToken");
    if (token.isPresent()
        && !Signatures.match(token.get(), webhook.header("WebhookToken").orElse(""))) {
      return new Webhook.Rejected("the WebhookToken header is missing or wrong");
    }
    CieloJson event = new CieloJson(webhook.json());
    if (!event.node().isObject()) {
      return new Webhook.Malformed("the body is not a JSON object");
    }
    String change = event.code("ChangeType");
    if (!CHANGES.contains(change)) {
      return new Webhook.Accepted(List.of(), "");
    }
    String id = Fields.id(event.get("PaymentId"));
    if (id == null) {
      return new Webhook.Malformed("the notification has no PaymentId");
    }
    // Two changes of one sale look alike, so only those of the same minute count as repeats.
    Notice notice =
        change.equals(CHARGEBACK) && token.isPresent()
            ? new Notice(id + ":" + change, null, id, new Notice.Chargeback(null))
            : new Notice(
                id + ":" + change + ":" + caller.now().getEpochSecond() / 60,
                null,
                id,
                new Notice.Hint());
    return new Webhook.Accepted(List.of(notice), "");
  }
}
