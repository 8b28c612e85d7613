package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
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
  public Adapter create(Setup setup) {
    PixToken token =
        new PixToken(
            setup.url("token"),
            isSecond(setup, "tokenBody", "json", "form"),
            isSecond(setup, "tokenAuth", "basic", "body"),
            setup.option("scope"));
    return new Pix(setup.url("api"), token);
  }

  private static boolean isSecond(Setup setup, String option, String first, String second) {
    String value = setup.option(option).strip();
    if (!value.equalsIgnoreCase(first) && !value.equalsIgnoreCase(second)) {
      throw new IllegalArgumentException(
          "the option " + option + " must be " + first + " or " + second);
    }
    return value.equalsIgnoreCase(second);
  }
}
