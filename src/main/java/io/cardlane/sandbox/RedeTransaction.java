package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.Clock;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** One transaction on the simulated Rede's books, and the rules that change it. */
final class RedeTransaction {
  private static final Set<String> APPROVED_CARDS =
      Set.of(
          "5448280000000007",
          "2223020000000005",
          "4235647728025682",
          "4389351648020055",
          "371341553758128",
          "6062825624254001",
          "6370950847866501",
          "36490101441625",
          "3569990012290937",
          "5277696455399733",
          "4761120000000148",
          "5067230000009011");
  private static final DateTimeFormatter BRASILIA =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ssxxx", Locale.ROOT)
          .withZone(ZoneOffset.ofHours(-3));

  final String tid = RandomIds.digits(20);
  final String client;
  final String paymentId;
  final JsonNode received;

  private final Clock clock;
  private final String nsu;
  private final String createdAt;
  private final long amount;
  private final boolean approved;
  private final List<ObjectNode> refunds = new ArrayList<>();
  private long captured;

  RedeTransaction(String client, String paymentId, String nsu, JsonNode received, Clock clock) {
    this.client = client;
    this.paymentId = paymentId;
    this.nsu = nsu;
    this.received = received;
    this.clock = clock;
    this.createdAt = BRASILIA.format(clock.instant());
    this.amount = received.path("amount").asLong();
    this.approved = APPROVED_CARDS.contains(received.path("cardNumber").asText());
    boolean captures =
        received.path("capture").asBoolean(true) || received.path("kind").asText().equals("debit");
    this.captured = approved && captures ? amount : 0;
  }

  static WireResponse refusal(int status, String code, String message) {
    return WireResponse.of(status, result(code, message));
  }

  WireResponse authorization() {
    return approved
        ? WireResponse.of(200, summary())
        : refusal(422, "58", "Unauthorized. Contact issuer.");
  }

  synchronized boolean isCaptured() {
    return captured > 0;
  }

  synchronized WireResponse capture(JsonNode asked) {
    if (!approved || captured > 0 || sum("Done") + sum("Processing") > 0) {
      return refusal(422, "171", "Operation not allowed for this transaction.");
    }
    if (!asked.isIntegralNumber() || asked.asLong() <= 0 || asked.asLong() > amount) {
      return refusal(422, "49", "The amount is above the authorised one.");
    }
    captured = asked.asLong();
    return WireResponse.of(200, identified(result("00", "Success.")).put("dateTime", now()));
  }

  synchronized WireResponse refund(JsonNode asked, boolean later) {
    long left = (captured > 0 ? captured : amount) - sum("Done") - sum("Processing");
    if (!approved) {
      return refusal(422, "351", "Forbidden.");
    }
    if (left == 0) {
      return refusal(422, "355", "Transaction already canceled.");
    }
    if (!asked.isIntegralNumber() || asked.asLong() <= 0 || asked.asLong() > left) {
      return refusal(422, "357", "The sum of refunds is above the transaction's amount.");
    }
    if (captured == 0 && asked.asLong() != left) {
      return refusal(422, "365", "Partial refund not available.");
    }
    String id =
        String.join(
            "-",
            RandomIds.hex(8),
            RandomIds.hex(4),
            RandomIds.hex(4),
            RandomIds.hex(4),
            RandomIds.hex(12));
    refunds.add(
        WireResponse.object()
            .put("refundId", id)
            .put("refundDateTime", now())
            .put("amount", asked.asLong())
            .put("status", later ? "Processing" : "Done"));
    ObjectNode reply =
        later ? result("360", "Refund request received.") : result("359", "Refund successful.");
    return WireResponse.of(
        200,
        identified(reply)
            .put("refundId", id)
            .put("cancelId", RandomIds.digits(9))
            .put("refundDateTime", now()));
  }

  synchronized void finishRefunds(boolean succeed) {
    for (ObjectNode refund : refunds) {
      if (refund.path("status").asText().equals("Processing")) {
        refund.put("status", succeed ? "Done" : "Denied");
      }
    }
  }

  synchronized WireResponse listRefunds() {
    ObjectNode reply = WireResponse.object();
    reply.putArray("refunds").addAll(refunds);
    return refunds.isEmpty()
        ? refusal(404, "369", "Refund not found.")
        : WireResponse.of(200, reply);
  }

  synchronized WireResponse describe() {
    boolean reversed = sum("Done") > 0 && sum("Done") == (captured > 0 ? captured : amount);
    String status =
        !approved ? "Denied" : reversed ? "Canceled" : captured > 0 ? "Approved" : "Pending";
    ObjectNode reply = WireResponse.object().put("requestDateTime", now());
    reply.set(
        "authorization", summary().put("status", status).put("kind", "Credit").put("origin", 1));
    if (captured > 0) {
      reply.putObject("capture").put("dateTime", createdAt).put("nsu", nsu).put("amount", captured);
    }
    if (!refunds.isEmpty()) {
      reply.putArray("refunds").addAll(refunds);
    }
    return WireResponse.of(200, reply);
  }

  synchronized Books books() {
    if (!approved) {
      return Books.EMPTY;
    }
    return captured > 0
        ? new Books(1, 0, captured, sum("Done"), sum("Processing"))
        : new Books(1, amount - sum("Done"), 0, 0, 0);
  }

  private ObjectNode summary() {
    ObjectNode summary =
        !approved
            ? result("58", "Unauthorized. Contact issuer.")
            : result(amount == 0 ? "174" : "00", "Success.")
                .put("authorizationCode", nsu.substring(3));
    String number = received.path("cardNumber").asText();
    return identified(summary)
        .put("dateTime", createdAt)
        .put("amount", amount)
        .put("installments", received.path("installments").asInt(1))
        .put("cardBin", number.substring(0, 6))
        .put("last4", number.substring(number.length() - 4));
  }

  private ObjectNode identified(ObjectNode reply) {
    return reply
        .put("reference", received.path("reference").asText())
        .put("tid", tid)
        .put("nsu", nsu);
  }

  private long sum(String status) {
    return refunds.stream()
        .filter(refund -> refund.path("status").asText().equals(status))
        .mapToLong(refund -> refund.path("amount").asLong())
        .sum();
  }

  private String now() {
    return BRASILIA.format(clock.instant());
  }

  private static ObjectNode result(String code, String message) {
    return WireResponse.object().put("returnCode", code).put("returnMessage", message);
  }
}
