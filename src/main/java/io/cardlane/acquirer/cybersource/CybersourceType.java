package io.cardlane.acquirer.cybersource;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.Map;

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
  public Adapter create(Setup setup) {
    return new Cybersource(setup.url("api"), new HttpSignature());
  }
}
