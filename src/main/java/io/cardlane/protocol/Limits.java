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
  public static final Limits DEFAULTS =
      new Limits(16_000, 12_000, 64L << 20, 50_000, Duration.ofSeconds(10), Duration.ofSeconds(75));
}
