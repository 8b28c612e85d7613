package io.cardlane.egress;

import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How outbound calls are made.
 *
 * @param trust files of authorities, believed besides the JDK's
 * @param callBudget how long one conversation may last, all its calls included
 * @param maxConcurrentCalls the size of each bulkhead: calls waiting at one acquirer on one lane
 * @param gateway sent with callbacks
 * @param clientCertificates by acquirer name, for mutual TLS on the direct lane
 */
public record EgressSettings(
    List<Path> trust,
    Duration callBudget,
    Breaker breaker,
    int maxConcurrentCalls,
    @Nullable GatewayCredentials gateway,
    @Nullable OutboundProxy outboundProxy,
    Map<String, IdentityFiles> clientCertificates) {
  public static final EgressSettings DEFAULTS =
      new EgressSettings(
          List.of(),
          Duration.ofSeconds(20),
          new Breaker(20, 50, Duration.ofSeconds(10)),
          16_384,
          null,
          null,
          Map.of());

  /**
   * @param window how many of the latest calls are judged
   * @param failureRate the percentage of them that opens the breaker
   */
  public record Breaker(int window, int failureRate, Duration openFor) {}

  public record GatewayCredentials(Secret appKey, Secret appToken) {}

  /** An HTTP proxy that takes CONNECT. Loopback destinations bypass it. */
  public record OutboundProxy(
      String host, int port, @Nullable String user, @Nullable Secret password, Resolver resolver) {}

  /** Who looks up a destination's name when there is an outbound proxy. */
  public enum Resolver {
    /** The address is checked here, and the proxy is asked for that address. */
    CARDLANE,
    /** The proxy is asked for the name, and must refuse inward addresses itself. */
    PROXY
  }
}
