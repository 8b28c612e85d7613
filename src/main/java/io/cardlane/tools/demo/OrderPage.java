package io.cardlane.tools.demo;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.state.TimelineEntry;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One order as each party sees it now, in the shape that the page's template reads. */
final class OrderPage {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("HH:mm:ss", Locale.ROOT).withZone(ZoneId.systemDefault());

  private final ShopOrder order;
  private final @Nullable PaymentView view;
  private final Books books;
  private final List<WireRequest> callbacks;
  private final List<JsonNode> received;

  OrderPage(ShopOrder order, @Nullable PaymentView view, Sandbox sandbox) {
    this.order = order;
    this.view = view;
    this.books = sandbox.books(order.id());
    this.callbacks = sandbox.gateway().callbacks(order.id());
    this.received = sandbox.rede().received(order.id());
  }

  Map<String, Object> model() {
    Map<String, Object> model = new HashMap<>();
    String state = state();
    model.put("id", order.id());
    model.put("number", order.number());
    model.put("tender", order.tender.label());
    model.put("mishap", order.mishap.label.toLowerCase(Locale.ROOT));
    model.put("state", state);
    model.put(
        "tone",
        switch (state) {
          case "Approved", "Captured" -> "good";
          case "Declined" -> "bad";
          default -> "calm";
        });
    model.put("heard", heard());
    model.put("token", order.purchase.request().at("/card/numberToken").asText(""));
    model.put("ledger", view == null ? "not stored yet" : view.status());
    model.put(
        "card",
        received.isEmpty() ? "" : TestCard.mask(received.get(0).path("cardNumber").asText()));
    model.put("charges", books.charges());
    model.put("books", isPayable() ? Reais.of(books.held()) + " asked" : Reais.summary(books));
    model.put("qr", isPayable() ? pixPayload().path("qrCodeBase64Image").asText("") : "");
    model.put(
        "actions",
        actions().stream()
            .map(action -> Map.of("value", action.name(), "label", action.label))
            .toList());
    model.put(
        "timeline",
        view == null ? List.of() : view.timeline().stream().map(OrderPage::entry).toList());
    return model;
  }

  /** What VTEX has been told, which is all that a real shop would know. */
  private String state() {
    if (isDone("Refund")) {
      return "Refunded";
    }
    if (isDone("Cancel")) {
      return "Cancelled";
    }
    if (isDone("Settle")) {
      return "Captured";
    }
    return switch (status()) {
      case "approved" -> "Approved";
      case "denied" -> "Declined";
      default -> isPayable() ? "Waiting for the Pix" : "Waiting for a result";
    };
  }

  private List<Shop.Action> actions() {
    if (isDone("Refund") || isDone("Cancel")) {
      return List.of();
    }
    if (!status().equals("approved")) {
      return isPayable() ? List.of(Shop.Action.PAY, Shop.Action.CANCEL) : List.of();
    }
    return books.captured() > 0
        ? List.of(Shop.Action.REFUND)
        : List.of(Shop.Action.CAPTURE, Shop.Action.CANCEL);
  }

  private List<Map<String, String>> heard() {
    List<ShopOrder.Heard> lines = new ArrayList<>(order.heard());
    int creates = (int) lines.stream().filter(line -> line.request().startsWith("Create")).count();
    callbacks.stream()
        .findFirst()
        .ifPresent(
            callback ->
                lines.add(
                    creates,
                    new ShopOrder.Heard("Callback", callback.json().path("status").asText())));
    return lines.stream()
        .map(line -> Map.of("request", line.request(), "answer", line.answer()))
        .toList();
  }

  private String status() {
    JsonNode last =
        callbacks.isEmpty() ? order.latest() : callbacks.get(callbacks.size() - 1).json();
    return last.path("status").asText();
  }

  private boolean isDone(String request) {
    return order.heard().contains(new ShopOrder.Heard(request, "done"));
  }

  private boolean isPayable() {
    return order.tender == Tender.PIX && books.held() > 0 && pixPayload().has("code");
  }

  private JsonNode pixPayload() {
    return WireResponse.parse(order.latest().at("/paymentAppData/payload").asText(""));
  }

  private static Map<String, Object> entry(TimelineEntry entry) {
    List<String> hops =
        entry.hops().stream()
            .map(
                hop ->
                    hop.lane().label()
                        + " · "
                        + hop.destination()
                        + " · "
                        + hop.result()
                        + " · "
                        + hop.millis()
                        + " ms")
            .toList();
    return Map.of(
        "at",
        TIME.format(entry.at()),
        "step",
        entry.step(),
        "outcome",
        entry.outcome(),
        "detail",
        requireNonNullElse(entry.detail(), ""),
        "hops",
        hops);
  }
}
