package io.cardlane.model;

import java.util.List;
import java.util.Map;

/**
 * What the Gateway attaches to a request for the adapter's use. It is never stored, so calls that
 * Cardlane makes on its own initiative have none.
 *
 * @param settings the store's merchantSettings by name, some of which may be passwords
 * @param order filled in for an authorisation alone
 */
public record Extras(Map<String, String> settings, List<Recipient> recipients, OrderDetails order) {
  public static final Extras NONE = new Extras(Map.of(), List.of());

  public Extras(Map<String, String> settings, List<Recipient> recipients) {
    this(settings, recipients, OrderDetails.NONE);
  }

  @Override
  public String toString() {
    return "[extras]";
  }
}
