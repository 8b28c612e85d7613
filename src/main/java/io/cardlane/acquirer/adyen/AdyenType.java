package io.cardlane.acquirer.adyen;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Map;

/** Registers {@code adapter: adyen}. Each company has its own live host, so that has no default. */
public final class AdyenType implements AdapterType {
  @Override
  public String name() {
    return "adyen";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Map.of("api", live ? "" : "https://checkout-test.adyen.com");
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "Ask Adyen to give the API key the API PCI Payments role, in test too.",
        "Set up a standard webhook, in JSON, with an HMAC key: no capture is confirmed without it.");
  }

  @Override
  public Adapter create(Setup setup) {
    return new Adyen(setup.url("api") + "/v71");
  }
}
