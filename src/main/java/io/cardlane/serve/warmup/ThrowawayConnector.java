package io.cardlane.serve.warmup;

import static io.cardlane.serve.warmup.WarmUpPeer.HOST;

import com.google.common.reflect.Reflection;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.egress.ClientTls;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.EgressSettings;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.SaveResult;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.merchant.Merchants;
import io.cardlane.merchant.Onboarding;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.PaymentParts;
import io.cardlane.payment.Payments;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.protocol.Limits;
import io.cardlane.protocol.ManifestSettings;
import io.cardlane.protocol.PaymentAnswers;
import io.cardlane.protocol.PublicServer;
import io.cardlane.protocol.ServerSettings;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The real routes, rules and egress, over a ledger that keeps nothing. */
final class ThrowawayConnector implements AutoCloseable {
  private static final String NAME = "warm-up";
  private static final Audit NO_AUDIT = event -> Mono.empty();
  private static final Alerts NO_ALERTS = (alert, message) -> {};

  private final Clock clock = Clock.systemUTC();
  private final MeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Secret token = new Secret(UUID.randomUUID().toString());
  private final HttpEgress egress;
  private final Payments payments;
  private final PublicServer server;
  private final Secret createUrl;
  private volatile Policy allowlist = new Policy(List.of());

  ThrowawayConnector(PaymentSettings rules, ManifestSettings manifest, WarmUpPeer standIn) {
    String peer = standIn.url();
    egress = egress(standIn.trust());
    Acquirer acquirer = new Acquirer(NAME, new WarmUpAdapter(peer), false);
    MerchantSettings merchants = oneMerchantAt(acquirer);
    KeyValueStore values = forgetful(KeyValueStore.class);
    Accounts accounts = new Accounts(List.of(acquirer), merchants.merchants(), values);
    PaymentParts parts =
        new PaymentParts(
            forgetful(PaymentStore.class),
            values,
            egress,
            accounts,
            NO_AUDIT,
            NO_ALERTS,
            new PaymentAnswers(manifest)::json,
            merchant -> true);
    payments = new Payments(rules, parts, clock, Schedulers.parallel());
    server =
        PublicServer.start(
            new ServerSettings(
                NAME,
                peer,
                HOST,
                0,
                Duration.ZERO,
                Limits.DEFAULTS,
                manifest,
                Map.of(),
                any -> false),
            null,
            new PublicServer.Services(
                payments,
                new Merchants(merchants, egress, accounts, clock),
                new Onboarding(merchants, values, NO_AUDIT, clock),
                NO_AUDIT,
                NO_ALERTS,
                meters,
                ObservationRegistry.NOOP));
    createUrl = new Secret("http://" + HOST + ":" + server.port() + "/payments");
    allowlist =
        new Policy(
            List.of(
                allow("proxy", Lane.PROXY, peer + "/**"),
                allow("acquirer", Lane.SECURE, peer + "/**"),
                allow("gateway", Lane.CALLBACK, peer + "/**"),
                allow("itself", Lane.CALLBACK, createUrl.reveal())));
    payments.start();
  }

  /**
   * Posts a Create to this connector, and says whether the answer was a 2xx. A callback has the
   * same form: JSON, with an AppKey and an AppToken.
   */
  Mono<Boolean> create(byte[] body) {
    return egress
        .callBack(NAME, NAME, createUrl, body, true)
        .map(result -> result.outcome() instanceof Outcome.Approved);
  }

  @Override
  public void close() {
    server.stop(Duration.ZERO);
    payments.drain().take(Duration.ofSeconds(1)).block();
    egress.close();
    meters.close();
  }

  private HttpEgress egress(ClientTls tls) {
    EgressSettings usual = EgressSettings.DEFAULTS;
    return new HttpEgress(
        new EgressSettings(
            List.of(),
            usual.callBudget(),
            usual.breaker(),
            usual.maxConcurrentCalls(),
            new EgressSettings.GatewayCredentials(new Secret(NAME), token),
            null,
            Map.of()),
        tls,
        List.of(NAME),
        () -> allowlist,
        NO_AUDIT,
        NO_ALERTS,
        EgressRegistries.standalone(meters),
        clock);
  }

  private MerchantSettings oneMerchantAt(Acquirer acquirer) {
    Route route =
        new Route(
            acquirer.adapter().capabilities().methods(),
            new Account(acquirer, new Credentials(Map.of())));
    MerchantSettings.Declared merchant =
        new MerchantSettings.Declared(
            new Merchant(NAME, List.of(route), GatewayMode.TOTAL),
            new MerchantSettings.AppCredentials(NAME, token));
    return new MerchantSettings(List.of(merchant), List.of(), GatewayMode.TOTAL, null, List.of());
  }

  private static Entry allow(String id, Lane lane, String url) {
    return Entry.allow(id, lane, url, List.of("POST"), HOST + "/32");
  }

  /** Every save succeeds and every read finds nothing, so the same Create is new each time. */
  private static <T> T forgetful(Class<T> store) {
    return Reflection.newProxy(
        store,
        (proxy, method, arguments) -> {
          if (method.getName().equals("save")) {
            return Mono.just(new SaveResult.Saved());
          }
          return method.getReturnType() == Mono.class ? Mono.empty() : null;
        });
  }
}
