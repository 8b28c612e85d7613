package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Webhook;
import java.util.ArrayList;
import java.util.List;

/** Pix webhooks carry no signature, so each item is only a hint to read its charge. */
final class PixWebhooks {
  private PixWebhooks() {}

  static Webhook.Reading read(Webhook webhook) {
    JsonNode body = webhook.json();
    JsonNode items = body.path("pix");
    // Registration sends a probe with no items, and perhaps no body.
    if (webhook.body().length == 0 || (body.isObject() && items.isMissingNode())) {
      return new Webhook.Accepted(List.of(), "");
    }
    if (!items.isArray()) {
      return new Webhook.Malformed("the body is not a JSON object with a list named pix");
    }
    List<Notice> notices = new ArrayList<>();
    for (JsonNode item : items) {
      String txid = Fields.id(item.path("txid"));
      String reference = txid == null ? null : Txid.reference(txid);
      if (reference != null) {
        String eventId =
            txid + ":" + Fields.id(item.path("endToEndId")) + ":" + finishedRefunds(item);
        notices.add(new Notice(eventId, reference, txid, new Notice.Hint()));
      }
    }
    return new Webhook.Accepted(notices, "");
  }

  /** The same item comes again each time one of its refunds ends. */
  private static long finishedRefunds(JsonNode item) {
    return item.path("devolucoes").findValuesAsText("status").stream()
        .filter(status -> !status.equals("EM_PROCESSAMENTO"))
        .count();
  }
}
