package io.cardlane.config;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.IdentityFiles;
import io.cardlane.egress.EgressSettings;
import io.cardlane.egress.EgressSettings.Breaker;
import io.cardlane.egress.EgressSettings.GatewayCredentials;
import io.cardlane.egress.EgressSettings.OutboundProxy;
import io.cardlane.egress.EgressSettings.Resolver;
import io.cardlane.model.Secret;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.YamlNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads how outbound calls are made: {@code trust}, {@code breaker}, {@code gateway} and {@code
 * outboundProxy}.
 */
final class EgressSection {
  private static final Pattern PROXY_URL =
      Pattern.compile("(?i)(?:http://)?(?:([\\w.-]+)|\\[([0-9a-f:.]+)]):(\\d{1,5})/?");

  private EgressSection() {}

  static EgressSettings read(YamlNode root, Path folder, Duration callBudget) {
    YamlNode breaker =
        root.get("breaker").keys("window", "failureRate", "openFor", "maxConcurrentCalls");
    EgressSettings usual = EgressSettings.DEFAULTS;
    Map<String, IdentityFiles> certificates = new HashMap<>();
    root.get("acquirers")
        .map()
        .forEach(
            (name, acquirer) -> {
              IdentityFiles files = Values.identity(acquirer.get("clientCertificate"), folder);
              if (files != null) {
                certificates.put(name, files);
              }
            });
    return new EgressSettings(
        root.get("trust").list().stream()
            .flatMap(file -> Values.path(file.required(), folder).stream())
            .toList(),
        callBudget,
        new Breaker(
            breaker.get("window").integer(1, 100_000).orElse(usual.breaker().window()),
            breaker
                .get("failureRate")
                .as(text -> Scalars.integer(text.replace("%", ""), 1, 100))
                .orElse(usual.breaker().failureRate()),
            Values.duration(breaker.get("openFor"), usual.breaker().openFor(), "10ms", "1h")),
        breaker.get("maxConcurrentCalls").integer(1, 1_000_000).orElse(usual.maxConcurrentCalls()),
        gateway(root.get("gateway").keys("appKey", "appToken")),
        outboundProxy(root.get("outboundProxy").keys("url", "user", "password", "resolver")),
        Map.copyOf(certificates));
  }

  private static @Nullable GatewayCredentials gateway(YamlNode gateway) {
    if (Values.text(gateway.get("appKey")).isEmpty()
        && Values.text(gateway.get("appToken")).isEmpty()) {
      return null;
    }
    return new GatewayCredentials(
        new Secret(Values.headerValue(gateway.get("appKey"))),
        new Secret(Values.headerValue(gateway.get("appToken"))));
  }

  private static @Nullable OutboundProxy outboundProxy(YamlNode proxy) {
    if (!proxy.isPresent()) {
      return null;
    }
    String user = Values.text(proxy.get("user")).orElse(null);
    Secret password = Values.optionalSecret(proxy.get("password"));
    if (proxy.get("user").isPresent() != proxy.get("password").isPresent()) {
      proxy.reject("needs both user and password, or neither");
    }
    Resolver resolver = proxy.get("resolver").choice(Resolver.class).orElse(Resolver.CARDLANE);
    return proxy
        .get("url")
        .required("add it, such as http://proxy.internal:3128")
        .as(
            text -> {
              Matcher url = PROXY_URL.matcher(text.strip());
              if (!url.matches()) {
                throw new IllegalArgumentException(
                    "must look like http://HOST:PORT, with the user and password under their own keys");
              }
              int port = Integer.parseInt(url.group(3));
              if (port < 1 || port > 65_535) {
                throw new IllegalArgumentException("must have a port from 1 to 65535");
              }
              return new OutboundProxy(
                  requireNonNullElse(url.group(1), url.group(2)), port, user, password, resolver);
            })
        .orElse(null);
  }
}
