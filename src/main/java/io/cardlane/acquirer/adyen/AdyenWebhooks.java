package io.cardlane.acquirer.adyen;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Verifies Adyen's standard webhook. */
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
              ? AdyenEvents.notice(item)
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
}
