package io.cardlane.merchant;

import io.cardlane.egress.Egress;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Tells who holds an AppKey and AppToken. */
public final class Merchants {
  private static final Secret NOBODYS_TOKEN = new Secret("compared when the key is unknown");

  private final MerchantSettings settings;
  private final Map<String, MerchantSettings.Declared> byKey = new HashMap<>();
  private final @Nullable Passthrough passthrough;

  public Merchants(MerchantSettings settings, Egress egress, Accounts accounts, Clock clock) {
    this.settings = settings;
    settings.declared().forEach(each -> byKey.put(each.credentials().appKey(), each));
    MerchantSettings.AppCredentials suite = settings.testSuite();
    if (suite != null) {
      byKey.put(
          suite.appKey(),
          new MerchantSettings.Declared(TestSuite.merchant(PaymentMethod.PIX), suite));
    }
    this.passthrough =
        settings.passthrough().isEmpty()
            ? null
            : new Passthrough(settings, egress, accounts, clock);
  }

  /** Empty if nobody does. Fails with {@link TryLaterException} if that cannot be told yet. */
  public Mono<Merchant> authenticate(String appKey, String appToken) {
    MerchantSettings.Declared known = byKey.get(appKey);
    // An unknown key costs the same comparison as a known one.
    boolean matches =
        (known == null ? NOBODYS_TOKEN : known.credentials().appToken()).matches(appToken);
    if (known != null) {
      return matches ? Mono.just(known.merchant()) : Mono.empty();
    }
    return passthrough == null ? Mono.empty() : passthrough.authenticate(appKey, appToken);
  }

  /** The declared merchant whose AppKey this is. */
  public Optional<String> holderOf(String appKey) {
    return Optional.ofNullable(byKey.get(appKey)).map(known -> known.merchant().id());
  }

  /** Every route that a real store can take. */
  public List<Route> routes() {
    return settings.routes();
  }
}
