package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import reactor.core.publisher.Mono;

/**
 * The Gateway's calls to one connector, as one merchant. Any HTTP status is a result; a call fails
 * only if no answer came. Operations repeat the ids that the connector has given for the payment.
 */
public final class GatewayClient {
  private final GatewaySimulator gateway;
  private final String url;
  private final Map<String, String> keys;
  private final Duration patience;

  GatewayClient(GatewaySimulator gateway, String url, Map<String, String> keys, Duration patience) {
    this.gateway = gateway;
    this.url = url.replaceAll("/+$", "");
    this.keys = keys;
    this.patience = patience;
  }

  /** A client that hangs up after this long, in place of VTEX's 20 seconds. */
  public GatewayClient waiting(Duration limit) {
    return new GatewayClient(gateway, url, keys, limit);
  }

  public Mono<WireResponse> create(Purchase purchase) {
    return post("/payments", purchase.request()).doOnNext(answer -> remember(purchase, answer));
  }

  public Mono<WireResponse> settle(Purchase purchase, String requestId, String value) {
    return operate(
            purchase, "settlements", requestId, body -> body.put("value", new BigDecimal(value)))
        .doOnNext(answer -> remember(purchase, answer));
  }

  public Mono<WireResponse> refund(Purchase purchase, String requestId, String value) {
    return operate(
        purchase, "refunds", requestId, body -> body.put("value", new BigDecimal(value)));
  }

  public Mono<WireResponse> cancel(Purchase purchase, String requestId) {
    return operate(purchase, "cancellations", requestId, body -> {});
  }

  /** Cancels a part. This is the one amount that the protocol gives in cents. */
  public Mono<WireResponse> cancel(Purchase purchase, String requestId, long cents) {
    return operate(purchase, "cancellations", requestId, body -> body.put("value", cents));
  }

  /** Relays an outside caller's body, as VTEX does for the payment's inbound URL. */
  public Mono<WireResponse> inbound(Purchase purchase, String action, String content) {
    return operate(
        purchase,
        "inbound-request/" + action,
        RandomIds.upperHex(32),
        body -> body.putObject("requestData").put("body", content));
  }

  /**
   * Any request under a payment.
   *
   * @param finish changes the body, which starts with the payment's ids
   */
  public Mono<WireResponse> operate(
      Purchase purchase, String route, String requestId, Consumer<ObjectNode> finish) {
    return Mono.defer(
        () -> {
          ObjectNode body =
              gateway
                  .ids(purchase.paymentId())
                  .put("paymentId", purchase.paymentId())
                  .put("transactionId", purchase.transactionId())
                  .put("requestId", requestId)
                  .put("sandboxMode", purchase.request().path("sandBoxMode").asBoolean());
          if (!route.equals("refunds")) {
            body.remove("settleId");
          }
          if (route.equals("cancellations")) {
            // The protocol requires the field, also before there is an authorisation.
            body.putIfAbsent("authorizationId", body.nullNode());
          }
          finish.accept(body);
          return post("/payments/" + purchase.paymentId() + "/" + route, body);
        });
  }

  public Mono<WireResponse> get(String path) {
    return gateway.send(
        new WireRequest("GET", url + path, Map.of("Accept", WireResponse.JSON), ""), patience);
  }

  public Mono<WireResponse> post(String path, JsonNode body) {
    return post(path, body.toString());
  }

  /** A body that need not be JSON, though its headers say so. */
  public Mono<WireResponse> post(String path, String body) {
    WireRequest request =
        new WireRequest("POST", url + path, keys, body)
            .with("Accept", WireResponse.JSON)
            .with("Content-Type", WireResponse.JSON);
    return gateway.send(request, patience);
  }

  private void remember(Purchase purchase, WireResponse answer) {
    if (answer.status() == 200) {
      gateway.remember(purchase.paymentId(), answer.json());
    }
  }
}
