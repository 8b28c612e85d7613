package io.cardlane.protocol;

import java.net.InetAddress;
import java.util.Map;
import java.util.function.Predicate;

/**
 * The settings of the public port.
 *
 * @param name the connector's, as merchants see it when they sign in
 * @param publicUrl with no final slash; routes are served under its path as well as at the root
 * @param webhookSources by acquirer, the addresses that may post its webhooks; no entry means any
 * @param trustedProxies the addresses whose {@code X-Forwarded-For} is believed
 */
public record ServerSettings(
    String name,
    String publicUrl,
    String host,
    int port,
    Limits limits,
    ManifestSettings manifest,
    Map<String, Predicate<InetAddress>> webhookSources,
    Predicate<InetAddress> trustedProxies) {}
