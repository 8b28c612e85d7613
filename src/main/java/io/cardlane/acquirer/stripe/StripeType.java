package io.cardlane.acquirer.stripe;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.List;
import java.util.Map;

/** Registers {@code adapter: stripe}. One host serves test and live; the key picks the mode. */
public final class StripeType implements AdapterType {
  @Override
  public String name() {
    return "stripe";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Map.of("api", "https://api.stripe.com");
  }

  @Override
  public List<String> prerequisites() {
    return List.of(
        "Ask Stripe to enable raw card data on the account, in test mode too.",
        "Add a webhook endpoint, and set its signing secret as webhookSecret.");
  }

  @Override
  public Adapter create(Setup setup) {
    return new Stripe(new StripeApi(setup.url("api")), setup.live());
  }
}
