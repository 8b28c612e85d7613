package io.cardlane.acquirer.cybersource;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Registers {@code adapter: cybersource}. */
public final class CybersourceType implements AdapterType {
  @Override
  public String name() {
    return "cybersource";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Map.of("api", live ? "https://api.cybersource.com" : "https://apitest.cybersource.com");
  }

  @Override
  public Map<String, String> defaultOptions() {
    return Map.of("auth", "jwt", "processor", "other", "timeoutVoid", "false");
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "The shared secret is sent to Secure Proxy, which signs card calls: allow its tokens URL in the proxy lane.",
        "Ask Cybersource whether the account works without message-level encryption.");
  }

  @Override
  public Adapter create(Setup setup) {
    String processor =
        setup.choice(
            "processor",
            Stream.of(Processor.values())
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toArray(String[]::new));
    return new Cybersource(
        setup.url("api"),
        setup.choice("auth", "jwt", "httpSignature").equals("jwt")
            ? new JsonWebToken()
            : new HttpSignature(),
        Processor.valueOf(processor.toUpperCase(Locale.ROOT)),
        setup.choice("timeoutVoid", "true", "false").equals("true"));
  }
}
