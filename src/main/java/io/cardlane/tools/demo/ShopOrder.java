package io.cardlane.tools.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.ArrayList;
import java.util.List;

/** One purchase in the shop, and what VTEX has been answered about it. */
final class ShopOrder {
  /** One answer to the Gateway. */
  record Heard(String request, String answer) {}

  final Purchase purchase;
  final Tender tender;
  final Mishap mishap;
  private final List<Heard> heard = new ArrayList<>();
  private JsonNode latest = MissingNode.getInstance();

  ShopOrder(Purchase purchase, Tender tender, Mishap mishap) {
    this.purchase = purchase;
    this.tender = tender;
    this.mishap = mishap;
  }

  String id() {
    return purchase.paymentId();
  }

  String number() {
    return purchase.request().path("orderId").asText();
  }

  synchronized void created(WireResponse answer) {
    latest = answer.json();
    String status = answer.status() == 200 ? answer.text("status") : "HTTP " + answer.status();
    note(
        heard.isEmpty() ? "Create" : "Create, repeated",
        status.equals("undefined") ? "undefined (no result yet)" : status);
  }

  /** A line that says nothing new is left out, which also bounds the list. */
  synchronized void note(String request, String answer) {
    Heard line = new Heard(request, answer);
    if (!heard.contains(line)) {
      heard.add(line);
    }
  }

  synchronized List<Heard> heard() {
    return List.copyOf(heard);
  }

  /** The latest answer to a Create. */
  synchronized JsonNode latest() {
    return latest;
  }
}
