package io.cardlane.protocol;

import java.net.InetAddress;
import java.time.Duration;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The settings of the public port.
 *
 * @param name the connector's, as merchants see it when they sign in
 * @param publicUrl with no final slash; routes are served under its path as well as at the root
 * @param drainDelay how long a node that was told to stop goes on serving while unready
 * @param webhookSources by acquirer, the addresses that may post its webhooks; no entry means any
 * @param trustedProxies the addresses whose {@code X-Forwarded-For} is believed
 */
public record ServerSettings(
    String name,
    String publicUrl,
    String host,
    int port,
    Duration drainDelay,
    Limits limits,
    ManifestSettings manifest,
    Map<String, Predicate<InetAddress>> webhookSources,
    Predicate<InetAddress> trustedProxies) {}
