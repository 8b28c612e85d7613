package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireClient;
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
  private final WireClient client;
  private final String url;
  private final String appKey;
  private final String appToken;
  private final Duration patience;

  GatewayClient(
      GatewaySimulator gateway,
      WireClient client,
      String url,
      String appKey,
      String appToken,
      Duration patience) {
    this.gateway = gateway;
    this.client = client;
    this.url = url.endsWith("/") ? url.substring(0, url.length() - 1) : url;
    this.appKey = appKey;
    this.appToken = appToken;
    this.patience = patience;
  }

  /** A client that hangs up after this long, in place of VTEX's 20 seconds. */
  public GatewayClient waiting(Duration limit) {
    return new GatewayClient(gateway, client, url, appKey, appToken, limit);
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
          finish.accept(body);
          return post("/payments/" + purchase.paymentId() + "/" + route, body);
        });
  }

  public Mono<WireResponse> get(String path) {
    return client.send(
        new WireRequest("GET", url + path, Map.of("Accept", WireResponse.JSON), ""), patience);
  }

  public Mono<WireResponse> post(String path, JsonNode body) {
    Map<String, String> headers =
        Map.of(
            "Accept",
            WireResponse.JSON,
            "Content-Type",
            WireResponse.JSON,
            "X-VTEX-API-AppKey",
            appKey,
            "X-VTEX-API-AppToken",
            appToken);
    return client.send(new WireRequest("POST", url + path, headers, body.toString()), patience);
  }

  private void remember(Purchase purchase, WireResponse answer) {
    if (answer.status() == 200) {
      gateway.remember(purchase.paymentId(), answer.json());
    }
  }
}
