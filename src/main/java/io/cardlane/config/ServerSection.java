package io.cardlane.config;

import io.cardlane.protocol.Limits;
import io.cardlane.protocol.ManifestSettings;
import io.cardlane.protocol.ManifestSettings.AutoSettleDelay;
import io.cardlane.protocol.ManifestSettings.CustomField;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.yaml.YamlNode;
import java.net.InetAddress;
import java.text.Normalizer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads what the public port needs: {@code name}, {@code publicUrl}, {@code server} and {@code
 * manifest}.
 */
final class ServerSection {
  private static final Pattern PLACEHOLDER =
      Pattern.compile(
          "(my|your|the|test|example|sample|demo|new)?(payment)?(connector|provider|psp|company|name)*|changeme|replaceme|placeholder|todo|tbd|x+");
  private static final int MILLION = 1_000_000;

  private ServerSection() {}

  static ServerSettings read(YamlNode root) {
    YamlNode server =
        root.get("server").keys("host", "port", "tls", "trustedProxies", "drainDelay", "limits");
    Map<String, Predicate<InetAddress>> webhookSources = new HashMap<>();
    root.get("acquirers")
        .map()
        .forEach(
            (name, acquirer) -> {
              YamlNode sources = acquirer.get("webhookSources");
              if (!sources.list().isEmpty()) {
                webhookSources.put(name, Values.addresses(sources));
              }
            });
    return new ServerSettings(
        root.get("name")
            .required("add the name that stores know you by")
            .as(ServerSection::name)
            .orElse("Cardlane"),
        root.get("publicUrl")
            .required("add the URL at which VTEX reaches this connector")
            .as(Values::baseUrl)
            .orElse("https://unset.invalid"),
        Values.host(server.get("host")),
        server.get("port").integer(0, 65_535).orElse(8080),
        Values.duration(server.get("drainDelay"), Duration.ofSeconds(5), "0s", "5m"),
        limits(server.get("limits")),
        manifest(root.get("manifest")),
        Map.copyOf(webhookSources),
        Values.addresses(server.get("trustedProxies")));
  }

  static String name(String text) {
    String name =
        Normalizer.normalize(text, Normalizer.Form.NFC).replaceAll("\\p{Zs}", " ").strip();
    if (name.length() > 100 || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException("must be one line of at most 100 characters");
    }
    if (name.startsWith("<")
        || PLACEHOLDER
            .matcher(name.toLowerCase(Locale.ROOT).replaceAll("[\\s_.-]", ""))
            .matches()) {
      throw new IllegalArgumentException(
          "is a placeholder; write the name that stores know you by");
    }
    return name;
  }

  private static Limits limits(YamlNode limits) {
    limits.keys(
        "connections",
        "requestsInFlight",
        "bodyMegabytesInFlight",
        "requestsPerSecond",
        "readTimeout",
        "idleTimeout");
    Limits usual = Limits.DEFAULTS;
    return new Limits(
        limits.get("connections").integer(1, MILLION).orElse(usual.connections()),
        limits.get("requestsInFlight").integer(1, MILLION).orElse(usual.requestsInFlight()),
        limits
            .get("bodyMegabytesInFlight")
            .integer(4, 65_536)
            .map(size -> (long) size << 20)
            .orElse(usual.bodyBytesInFlight()),
        limits.get("requestsPerSecond").integer(1, MILLION).orElse(usual.requestsPerSecond()),
        Values.duration(limits.get("readTimeout"), usual.readTimeout(), "100ms", "10m"),
        Values.duration(limits.get("idleTimeout"), usual.idleTimeout(), "100ms", "24h"));
  }

  private static ManifestSettings manifest(YamlNode manifest) {
    manifest.keys("customFields", "autoSettleDelay", "metadataFields");
    List<CustomField> fields =
        manifest.get("customFields").list().stream()
            .flatMap(field -> customField(field).stream())
            .toList();
    AutoSettleDelay delay =
        autoSettleDelay(manifest.get("autoSettleDelay").keys("minimum", "maximum"));
    return Values.build(
            manifest,
            () -> new ManifestSettings(fields, delay, manifest.get("metadataFields").texts()))
        .orElse(ManifestSettings.NONE);
  }

  private static Optional<CustomField> customField(YamlNode field) {
    field.keys("name", "type", "options");
    CustomField.Type type =
        field.get("type").choice(CustomField.Type.class).orElse(CustomField.Type.TEXT);
    List<ManifestSettings.Option> options = new ArrayList<>();
    for (YamlNode option : field.get("options").list()) {
      option.keys("text", "value");
      options.add(
          new ManifestSettings.Option(
              option.get("text").required().text().orElse(""),
              option.get("value").required().text().orElse("")));
    }
    return field
        .get("name")
        .required()
        .text()
        .flatMap(
            name -> Values.build(field, () -> new CustomField(name, type, List.copyOf(options))));
  }

  private static @Nullable AutoSettleDelay autoSettleDelay(YamlNode hours) {
    if (!hours.isPresent()) {
      return null;
    }
    int minimum = hours.get("minimum").required("add it, in hours").integer(0, 8760).orElse(0);
    int maximum =
        hours.get("maximum").required("add it, in hours").integer(0, 8760).orElse(minimum);
    return Values.build(hours, () -> new AutoSettleDelay(minimum, maximum)).orElse(null);
  }
}
