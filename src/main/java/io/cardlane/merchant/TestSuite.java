package io.cardlane.merchant;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.model.Extras;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * VTEX's homologation suite, which sends card numbers in the clear. Its payments have a namespace
 * of their own, whose only route leads to a script that makes no call.
 */
public final class TestSuite {
  private static final String MERCHANT = "suite:vtex";

  /** The suite allows five seconds for an answer. */
  private static final Duration LONGEST_WAIT = Duration.ofMillis(4500);

  static final String SCENARIO = "scenario";
  static final Acquirer ACQUIRER = new Acquirer("suite:script", new SuiteScript(), false);

  private static final Account ACCOUNT = new Account(ACQUIRER, new Credentials(Map.of()));
  private static final Map<String, Scenario> CARDS =
      Map.of(
          "4444333322221111", Scenario.APPROVED,
          "4444333322221112", Scenario.DENIED,
          "4222222222222224", Scenario.APPROVED_LATER,
          "4222222222222225", Scenario.DENIED_LATER);

  enum Scenario {
    APPROVED,
    DENIED,
    APPROVED_LATER,
    DENIED_LATER
  }

  private TestSuite() {}

  /** Whether this merchant is the suite, whose callbacks carry no credentials. */
  public static boolean is(String merchant) {
    return MERCHANT.equals(merchant);
  }

  /** The suite's merchant. It takes any method, since redirect methods have free names. */
  public static Merchant merchant(PaymentMethod method) {
    return new Merchant(
        MERCHANT, List.of(new Route(List.of(method), ACCOUNT)), GatewayMode.TOTAL, LONGEST_WAIT);
  }

  /** What stands in for one of the suite's published cards; empty for any other number. */
  public static Optional<Extras> scenarioFor(String cardNumber) {
    return Optional.ofNullable(CARDS.get(cardNumber))
        .map(scenario -> new Extras(Map.of(SCENARIO, scenario.name()), List.of()));
  }
}
