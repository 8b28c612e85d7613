package io.cardlane.acquirer.rede;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Map;

/** Registers {@code adapter: rede}. */
public final class RedeType implements AdapterType {
  @Override
  public String name() {
    return "rede";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return live
        ? Map.of(
            "api",
            "https://api.userede.com.br/erede",
            "token",
            "https://api.userede.com.br/redelabs/oauth2/token")
        : Map.of(
            "api",
            "https://sandbox-erede.useredecloud.com.br",
            "token",
            "https://rl7-sandbox-api.useredecloud.com.br/oauth2/token");
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "Set the webhook URL as the refund callback in Rede's portal.",
        "Ask Rede to enable 3-D Secure if you take debit cards, and softDescriptor if you set one.");
  }

  @Override
  public Adapter create(Setup setup) {
    return new Rede(setup.url("api") + "/v2/transactions", setup.url("token"), setup.live());
  }
}
