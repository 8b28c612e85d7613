package io.cardlane.tools.conformance;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.sandbox.wire.WireResponse;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Currency;
import java.util.List;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import reactor.core.publisher.Mono;

/**
 * The connector under test, and how patient the Gateway is with it.
 *
 * @param providerHeaders whether credentials travel as X-PROVIDER-API-* instead of X-VTEX-API-*
 * @param methods payment methods to try even though the manifest does not list them
 */
public record ConnectorUnderTest(
    URI url,
    String appKey,
    Secret appToken,
    boolean providerHeaders,
    List<PaymentMethod> methods,
    Currency currency,
    Waits waits) {
  /**
   * @param answer the time limit of every request
   * @param callback how long a callback, or its retry, may take to come
   * @param quiet how long to listen for a callback that must not come
   */
  public record Waits(Duration answer, Duration callback, Duration quiet) {}

  GatewayClient client(GatewaySimulator gateway, Secret token) {
    String prefix = providerHeaders ? "X-PROVIDER-API-" : "X-VTEX-API-";
    return gateway.connect(url.toString(), prefix, appKey, token.reveal()).waiting(waits.answer());
  }

  /** Makes a call, and fails the case if no answer comes. */
  Message answer(String step, Mono<WireResponse> call) {
    String expected = step + " answered within " + waits.answer().toMillis() + " ms";
    return requireNonNull(
        call.map(answer -> new Message(step, answer.status(), answer.json(), System.nanoTime()))
            .onErrorMap(failure -> new Mismatch(expected, describe(failure)))
            .block());
  }

  private String describe(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof TimeoutException) {
        return "no answer in that time";
      }
      if (cause instanceof ConnectException || cause instanceof UnknownHostException) {
        return "no connection to " + url.getAuthority();
      }
      if (cause instanceof SSLException) {
        return "a failed TLS handshake (for a private certificate authority, pass --trust)";
      }
    }
    return failure instanceof WireClient.TooLarge
        ? "an answer of over 4 MiB"
        : "a connection that closed without an answer";
  }
}
