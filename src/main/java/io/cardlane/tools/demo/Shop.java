package io.cardlane.tools.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.Duration;
import java.util.Optional;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Places the visitor's orders, and behaves towards the connector as VTEX does, only sooner. */
final class Shop implements AutoCloseable {
  static final String PRICE = "89.90";

  private static final Duration REPEAT_AFTER = Duration.ofSeconds(5);
  private static final int MAX_REPEATS = 60;

  /** What can be done with an order once it is placed. */
  enum Action {
    PAY("Pay it, as the shopper"),
    CAPTURE("Capture"),
    CANCEL("Cancel"),
    REFUND("Refund");

    final String label;

    Action(String label) {
      this.label = label;
    }
  }

  private final Demo demo;
  private final Sandbox sandbox;
  private final GatewayClient gateway;
  private final Cache<String, ShopOrder> orders = Caffeine.newBuilder().maximumSize(1000).build();
  private final Sinks.Empty<Void> closed = Sinks.empty();
  private int outages;

  Shop(Demo demo) {
    this.demo = demo;
    this.sandbox = demo.sandbox();
    this.gateway = demo.gateway();
  }

  ShopOrder place(Tender tender, Mishap mishap) {
    TestCard card = tender.card;
    Purchase purchase =
        card == null ? sandbox.gateway().pix(PRICE) : sandbox.gateway().card(card, PRICE);
    ShopOrder order = new ShopOrder(purchase, tender, mishap);
    orders.put(order.id(), order);
    switch (mishap) {
      case SLOW -> strike(order, Fault.delay(Fault.When.BEFORE, Mishap.LENGTH));
      case LOST -> strike(order, Fault.reset(Fault.When.AFTER));
      case DOWN -> {
        changeOutages(1);
        inBackground(Mono.delay(Mishap.LENGTH).doOnNext(tick -> changeOutages(-1)));
      }
      case NONE -> {}
    }
    inBackground(
        gateway
            .create(purchase)
            .doOnNext(order::created)
            .repeatWhen(
                rounds ->
                    rounds
                        .take(MAX_REPEATS)
                        .delayElements(REPEAT_AFTER)
                        .takeWhile(round -> isWaiting(order)))
            .then());
    return order;
  }

  Optional<ShopOrder> find(String id) {
    return Optional.ofNullable(orders.getIfPresent(id));
  }

  Mono<Void> perform(ShopOrder order, Action action) {
    Purchase purchase = order.purchase;
    Mono<WireResponse> settle = gateway.settle(purchase, "settle-1", PRICE);
    return switch (action) {
      case PAY -> sandbox.pix().pay(order.id()).then();
      case CAPTURE -> noted(order, "Settle", settle);
      case CANCEL -> noted(order, "Cancel", gateway.cancel(purchase, "cancel-1"));
      // VTEX refunds only what it has settled, a Pix included.
      case REFUND ->
          noted(order, "Settle", settle)
              .then(noted(order, "Refund", gateway.refund(purchase, "refund-1", PRICE)));
    };
  }

  Mono<OrderPage> page(ShopOrder order) {
    return demo.view(order.purchase)
        .map(Optional::of)
        .defaultIfEmpty(Optional.empty())
        .map(view -> new OrderPage(order, view.orElse(null), sandbox));
  }

  @Override
  public void close() {
    closed.tryEmitEmpty();
  }

  private boolean isWaiting(ShopOrder order) {
    JsonNode latest = order.latest();
    return latest.path("status").asText().equals("undefined")
        && !latest.has("paymentAppData")
        && sandbox.gateway().callbacks(order.id()).isEmpty();
  }

  private void strike(ShopOrder order, Fault fault) {
    if (order.tender == Tender.PIX) {
      sandbox.faults().next(CallKind.AUTHORIZE, fault);
    } else {
      sandbox.faults().next(order.id(), CallKind.AUTHORIZE, fault);
    }
  }

  private synchronized void changeOutages(int change) {
    outages += change;
    sandbox.rede().down(outages > 0);
    sandbox.pix().down(outages > 0);
  }

  private void inBackground(Mono<?> work) {
    work.takeUntilOther(closed.asMono()).onErrorComplete().subscribe();
  }

  private static Mono<Void> noted(ShopOrder order, String request, Mono<WireResponse> call) {
    return call.doOnNext(
            answer ->
                order.note(request, answer.status() == 200 ? "done" : "HTTP " + answer.status()))
        .then();
  }
}
