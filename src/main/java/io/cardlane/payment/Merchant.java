package io.cardlane.payment;

import java.util.List;

/**
 * An authenticated store.
 *
 * @param id the name in the settings; undeclared stores' ids hold a colon, which no name may
 */
public record Merchant(String id, List<Route> routes) {
  /** The homologation suite's namespace. Its callbacks carry no credentials. */
  public static final String TEST_SUITE = "suite:vtex";
}
