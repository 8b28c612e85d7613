package io.cardlane.tools.conformance;

import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import java.net.URI;
import java.time.Duration;
import java.util.Currency;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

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
    Waits waits,
    @Nullable SSLContext tls) {
  /**
   * @param answer the time limit of every request
   * @param callback how long a callback, or its retry, may take to come
   * @param quiet how long to listen for a callback that must not come
   */
  public record Waits(Duration answer, Duration callback, Duration quiet) {}
}
