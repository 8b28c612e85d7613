package example.acme;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import java.util.Map;

/** What {@code adapter: acme} means in the settings. */
public final class AcmeType implements AdapterType {
  @Override
  public String name() {
    return "acme";
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Map.of("api", live ? "https://api.acme.example" : "https://test.acme.example");
  }

  @Override
  public Adapter create(Setup setup) {
    return new Acme(setup.url("api"));
  }
}
