package io.cardlane.protocol;

import java.time.Duration;

/**
 * What the public port admits before it sheds.
 *
 * @param bodyBytesInFlight the sum of the bodies of all requests that are not yet answered
 * @param requestsPerSecond for one merchant
 * @param readTimeout how long a client may take to send a body or to take an answer
 * @param idleTimeout how long a connection may go without a complete request head
 */
public record Limits(
    int connections,
    int requestsInFlight,
    long bodyBytesInFlight,
    int requestsPerSecond,
    Duration readTimeout,
    Duration idleTimeout) {
  /**
   * A waiting payment takes about 24 KB; the rest is for TLS, and for calls that outlast their
   * request.
   */
  private static final long HEAP_PER_REQUEST = 80 << 10;

  public static final Limits DEFAULTS =
      new Limits(
          16_000,
          (int) Math.min(12_000, Runtime.getRuntime().maxMemory() / HEAP_PER_REQUEST),
          64L << 20,
          50_000,
          Duration.ofSeconds(10),
          Duration.ofSeconds(75));
}
