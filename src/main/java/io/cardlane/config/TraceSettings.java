package io.cardlane.config;

import io.cardlane.yaml.YamlNode;
import org.jspecify.annotations.Nullable;

/**
 * The {@code tracing} settings.
 *
 * @param endpoint the whole URL to which spans are posted by OTLP over HTTP
 */
public record TraceSettings(String endpoint, int samplePercent) {
  /** Null when tracing is off. */
  static @Nullable TraceSettings read(YamlNode tracing) {
    tracing.keys("endpoint", "samplePercent");
    int percent = tracing.get("samplePercent").integer(1, 100).orElse(100);
    YamlNode endpoint = tracing.get("endpoint");
    return Values.text(endpoint)
        .flatMap(given -> endpoint.as(Values::baseUrl))
        .map(url -> url.indexOf('/', "https://".length()) < 0 ? url + "/v1/traces" : url)
        .map(url -> new TraceSettings(url, percent))
        .orElse(null);
  }
}
