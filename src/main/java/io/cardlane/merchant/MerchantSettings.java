package io.cardlane.merchant;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who may call.
 *
 * @param passthrough routes to one acquirer, whose first two credentials each store brings; empty
 *     when off
 * @param testSuite the homologation suite's own credentials; null when off
 * @param returnHosts where onboarding may send a merchant back; a leading {@code *.} is one label
 */
public record MerchantSettings(
    List<Declared> declared,
    List<Route> passthrough,
    GatewayMode passthroughMode,
    @Nullable AppCredentials testSuite,
    List<String> returnHosts) {
  public static final List<String> DEFAULT_RETURN_HOSTS =
      List.of("*.myvtex.com", "*.vtexpayments.com.br", "*.vtexcommercestable.com.br");

  /** The pair that the Gateway sends in its headers. */
  public record AppCredentials(String appKey, Secret appToken) {}

  public record Declared(Merchant merchant, AppCredentials credentials) {}

  /** The declared merchants, and the suite's if it is on. */
  public List<Merchant> merchants() {
    Stream<Merchant> suite =
        testSuite == null ? Stream.empty() : Stream.of(TestSuite.merchant(PaymentMethod.PIX));
    return Stream.concat(declared.stream().map(Declared::merchant), suite).toList();
  }

  /** The configured acquirers, and the suite's script if it is on. */
  public List<Acquirer> acquirersWith(Collection<Acquirer> configured) {
    Stream<Acquirer> suite = testSuite == null ? Stream.empty() : Stream.of(TestSuite.ACQUIRER);
    return Stream.concat(configured.stream(), suite).toList();
  }

  /** Every route that a real store can take. */
  public List<Route> routes() {
    return Stream.concat(
            declared.stream().flatMap(each -> each.merchant().routes().stream()),
            passthrough.stream())
        .toList();
  }
}
