package io.cardlane.acquirer.adyen;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Verifies and reads Adyen's standard webhook. Only the fields that its HMAC covers are used. */
final class AdyenWebhooks {
  private static final List<String> SIGNED =
      List.of(
          "/pspReference",
          "/originalReference",
          "/merchantAccountCode",
          "/merchantReference",
          "/amount/value",
          "/amount/currency",
          "/eventCode",
          "/success");
  private static final Pattern HEX = Pattern.compile("(?:\\p{XDigit}{2}){1,128}");

  private AdyenWebhooks() {}

  static Webhook.Reading read(Credentials credentials, Webhook webhook) {
    List<byte[]> keys =
        Stream.of("hmacKey", "previousHmacKey")
            .flatMap(name -> credentials.find(name).stream())
            .filter(key -> HEX.matcher(key).matches())
            .map(key -> HexFormat.of().parseHex(key))
            .toList();
    if (keys.isEmpty()) {
      return new Webhook.Rejected("this account's hmacKey is missing or not hexadecimal");
    }
    JsonNode items = webhook.json().path("notificationItems");
    if (!items.isArray() || items.isEmpty()) {
      return new Webhook.Malformed("the body is not a JSON object with notificationItems");
    }
    List<Notice> notices = new ArrayList<>();
    for (JsonNode wrapper : items) {
      JsonNode item = wrapper.path("NotificationRequestItem");
      if (keys.stream().noneMatch(key -> isSignedBy(key, item))) {
        return new Webhook.Rejected("an item's hmacSignature is missing or wrong");
      }
      // A company's webhook also brings the events of its other merchant accounts.
      Notice notice =
          item.path("merchantAccountCode").asText().equals(credentials.get("merchantAccount"))
              ? notice(item)
              : null;
      if (notice != null) {
        notices.add(notice);
      }
    }
    return new Webhook.Accepted(notices, "[accepted]");
  }

  private static boolean isSignedBy(byte[] key, JsonNode item) {
    String signed =
        SIGNED.stream().map(field -> item.at(field).asText("")).collect(Collectors.joining(":"));
    String expected =
        Base64.getEncoder().encodeToString(Signatures.hmacSha256(key, signed.getBytes(UTF_8)));
    return Signatures.match(expected, item.at("/additionalData/hmacSignature").asText(""));
  }

  private static @Nullable Notice notice(JsonNode item) {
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
    Outcome undone = Outcomes.declined(event, receipt);
    Notice.News news =
        switch (event) {
          case "CAPTURE" ->
              new Notice.Operated(OperationKind.CAPTURE, reference, result, amount, false);
          case "REFUND" ->
              new Notice.Operated(OperationKind.REFUND, reference, result, amount, false);
          case "CANCELLATION" ->
              new Notice.Operated(OperationKind.CANCEL, reference, result, null, false);
          case "TECHNICAL_CANCEL", "EXPIRE" ->
              success
                  ? new Notice.Operated(OperationKind.CANCEL, reference, result, null, false)
                  : null;
          // For these, "success" means that the failure happened.
          case "CAPTURE_FAILED" ->
              success
                  ? new Notice.Operated(OperationKind.CAPTURE, reference, undone, amount, true)
                  : null;
          case "REFUND_FAILED", "REFUNDED_REVERSED" ->
              success
                  ? new Notice.Operated(OperationKind.REFUND, reference, undone, amount, true)
                  : null;
          case "CHARGEBACK", "SECOND_CHARGEBACK" -> success ? new Notice.Chargeback(amount) : null;
          default -> null;
        };
    String payment = Fields.id(item.path("originalReference"));
    return news == null || payment == null ? null : new Notice(eventId, null, payment, news);
  }
}
