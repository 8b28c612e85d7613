package io.cardlane.acquirer.cielo;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Map;

/** Registers {@code adapter: cielo}. */
public final class CieloType implements AdapterType {
  @Override
  public String name() {
    return "cielo";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    String domain = (live ? "" : "sandbox") + ".cieloecommerce.cielo.com.br";
    return Map.of("api", "https://api" + domain, "query", "https://apiquery" + domain);
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "Ask Cielo's support to register the webhook URL, with a WebhookToken header.",
        "If the account admits only listed addresses, list this machine's and Secure Proxy's.");
  }

  @Override
  public Adapter create(Setup setup) {
    return new Cielo(setup.url("api") + "/1/sales", setup.url("query") + "/1/sales", setup.live());
  }
}
