package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Registers {@code adapter: pix}. Each PSP hosts the API itself; the defaults are Efí's. */
public final class PixType implements AdapterType {
  @Override
  public String name() {
    return "pix";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    String host = live ? "https://pix.api.efipay.com.br" : "https://pix-h.api.efipay.com.br";
    return Map.of("api", host + "/v2", "token", host + "/oauth/token");
  }

  @Override
  public Map<String, String> defaultOptions() {
    return Map.of("tokenBody", "json", "tokenAuth", "basic", "scope", "");
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "Name the PSP's client certificate under the acquirer's clientCertificate.",
        "Once the connector is reachable, run: cardlane webhook register store-one");
  }

  @Override
  public Adapter create(Setup setup) {
    PixToken token =
        new PixToken(
            setup.url("token"),
            setup.choice("tokenBody", "json", "form").equals("form"),
            PixToken.ClientProof.valueOf(
                setup.choice("tokenAuth", "basic", "body", "certificate").toUpperCase(Locale.ROOT)),
            setup.option("scope"));
    return new Pix(setup.url("api"), token);
  }
}
