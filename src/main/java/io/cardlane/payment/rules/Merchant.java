package io.cardlane.payment.rules;

import io.cardlane.payment.state.GatewayMode;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An authenticated store.
 *
 * @param id the name in the settings; undeclared stores' ids hold a colon, which no name may
 * @param longestWait for an answer, where its Gateway allows less than the budgets do
 */
public record Merchant(
    String id, List<Route> routes, GatewayMode mode, @Nullable Duration longestWait) {
  public Merchant(String id, List<Route> routes, GatewayMode mode) {
    this(id, routes, mode, null);
  }
}
