package io.cardlane.tools.demo.trial;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The API of init's example mapping, with Pix. Like real ones, it ignores fields and filters that
 * it does not know, takes a missing amount for all of it, and declines with a 200.
 */
final class LenientAcquirer {
  static final String DECLINED_CARD = "4000000000000002";
  static final String DECLINED_HOLDER = "NO FUNDS";

  private final Map<String, ObjectNode> charges = new LinkedHashMap<>();
  private final Map<String, ObjectNode> byKey = new HashMap<>();
  private int refunds;

  synchronized List<ObjectNode> charges() {
    return charges.values().stream().map(ObjectNode::deepCopy).toList();
  }

  synchronized WireResponse answer(WireRequest request) {
    String[] path = request.path().split("/");
    if (path.length == 2) {
      return ok(request.method().equals("POST") ? create(request) : search(request));
    }
    ObjectNode charge = charges.get(path[2]);
    if (charge == null) {
      return refusal(404, "not_found");
    }
    if (request.method().equals("GET")) {
      return ok(charge);
    }
    return switch (path[3]) {
      case "capture" -> capture(charge, request.json());
      case "void" -> release(charge);
      default -> refund(charge, request.json());
    };
  }

  private ObjectNode create(WireRequest request) {
    String key = request.header("Idempotency-Key");
    if (!key.isEmpty() && byKey.containsKey(key)) {
      return byKey.get(key);
    }
    JsonNode body = request.json();
    ObjectNode charge =
        WireResponse.object()
            .put("id", "ch_" + (charges.size() + 1))
            .put("reference", body.path("reference").asText())
            .put("amount", body.path("amount").asLong())
            .put("currency", body.path("currency").asText())
            .put("held_amount", 0)
            .put("captured_amount", 0)
            .put("refunded_amount", 0);
    charge.putArray("moves");
    charge.set("card", body.get("card"));
    charge.put("seen_with", request.header("Authorization"));
    if (!body.has("card")) {
      charge.put("status", "waiting").put("qr", "000201pix" + charges.size());
    } else if (body.at("/card/number").asText().equals(DECLINED_CARD)
        || body.at("/card/holder").asText().equals(DECLINED_HOLDER)) {
      charge.put("status", "declined").put("reason", "no_funds");
    } else if (body.path("capture").asBoolean(true)) {
      take(charge, charge.get("amount").asLong());
    } else {
      charge.put("status", "authorized").set("held_amount", charge.get("amount"));
    }
    charges.put(charge.get("id").asText(), charge);
    byKey.put(key, charge);
    return charge;
  }

  /** A Pix is paid once it has been found waiting. */
  private ObjectNode search(WireRequest request) {
    String reference = request.query().get("reference");
    ObjectNode page = WireResponse.object();
    ArrayNode found = page.putArray("charges");
    for (ObjectNode charge : charges.values()) {
      if (reference == null || reference.equals(charge.get("reference").asText())) {
        found.add(charge.deepCopy());
        if (is(charge, "waiting")) {
          take(charge, charge.get("amount").asLong());
        }
      }
    }
    return page;
  }

  private static WireResponse capture(ObjectNode charge, JsonNode body) {
    long held = charge.get("held_amount").asLong();
    long amount = body.path("amount").asLong(held);
    return is(charge, "authorized") && amount <= held
        ? ok(take(charge, amount))
        : refusal(422, "not_capturable");
  }

  private static WireResponse release(ObjectNode charge) {
    return is(charge, "authorized") || is(charge, "waiting")
        ? WireResponse.of(202, charge.put("status", "voided").put("held_amount", 0))
        : refusal(422, "not_voidable");
  }

  private WireResponse refund(ObjectNode charge, JsonNode body) {
    long refunded = charge.get("refunded_amount").asLong();
    long left = charge.get("captured_amount").asLong() - refunded;
    long amount = body.path("amount").asLong(left);
    boolean possible = amount > 0 && amount <= left;
    charge.put("refunded_amount", refunded + (possible ? amount : 0));
    return ok(
        charge
            .withArrayProperty("moves")
            .addObject()
            .put("id", "re_" + ++refunds)
            .put("type", "refund")
            .put("reference", body.path("reference").asText())
            .put("amount", amount)
            .put("status", possible ? "done" : "failed"));
  }

  private static ObjectNode take(ObjectNode charge, long amount) {
    charge
        .withArrayProperty("moves")
        .addObject()
        .put("id", "taken_" + charge.get("id").asText())
        .put("type", "capture")
        .put("amount", amount)
        .put("status", "done");
    return charge.put("status", "captured").put("held_amount", 0).put("captured_amount", amount);
  }

  private static boolean is(JsonNode charge, String status) {
    return charge.get("status").asText().equals(status);
  }

  private static WireResponse ok(JsonNode body) {
    return WireResponse.of(200, body);
  }

  private static WireResponse refusal(int status, String code) {
    ObjectNode body = WireResponse.object();
    body.putObject("error").put("code", code);
    return WireResponse.of(status, body);
  }
}
