package io.cardlane.serve;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.LivePolicy;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.config.Settings;
import io.cardlane.config.TraceSettings;
import io.cardlane.egress.Egress;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.merchant.Merchants;
import io.cardlane.merchant.Onboarding;
import io.cardlane.merchant.TestSuite;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentParts;
import io.cardlane.payment.PaymentRows;
import io.cardlane.payment.Payments;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.protocol.PaymentAnswers;
import io.cardlane.protocol.PublicServer;
import io.cardlane.reconcile.ReconcileTimers;
import io.cardlane.reconcile.TotalsRun;
import io.cardlane.review.Coverage;
import io.cardlane.serve.tls.Certificates;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.Lazy;
import reactor.core.scheduler.Schedulers;

/**
 * The parts that take payments. Those that need the open ledger are lazy: {@link PublicPort} asks
 * for them once the admin port is up.
 */
@Configuration(proxyBeanMethods = false)
final class PaymentConfiguration {
  private final Settings settings;
  private final Clock clock = Clock.systemUTC();

  PaymentConfiguration(Settings settings) {
    this.settings = settings;
  }

  @Bean
  Clock clock() {
    return clock;
  }

  @Bean
  AlertLog alerts(MeterRegistry meters, Extensions extensions) {
    return new AlertLog(meters, clock, extensions.alertListeners());
  }

  @Bean
  LivePolicy allowlist(AlertLog alerts) {
    return new LivePolicy(settings.allowlist(), alerts);
  }

  @Bean
  OpeningLedger openingLedger(LivePolicy allowlist, AlertLog alerts) {
    // First, so that a start that the allowlist refuses makes no ledger.
    new Coverage(allowlist.get(), settings.acquirers()).require(settings.allowlist());
    return new OpeningLedger(settings.store(), clock, alerts);
  }

  @Bean
  PublicPort publicPort(ObjectProvider<PublicServer.Services> services, Certificates certificates) {
    return new PublicPort(settings, services, certificates);
  }

  @Bean
  Certificates certificates(AlertLog alerts, MeterRegistry meters) {
    return new Certificates(settings, alerts, meters, clock);
  }

  /** Null while tracing is off. */
  @Bean
  @Nullable Tracing tracing(Certificates certificates) {
    TraceSettings tracing = settings.tracing();
    return tracing == null
        ? null
        : new Tracing(tracing, settings.server().name(), certificates.clientTls().authorities());
  }

  @Bean
  ObservationRegistry observations(Optional<Tracing> tracing) {
    return tracing.map(Tracing::observations).orElse(ObservationRegistry.NOOP);
  }

  @Bean
  EgressRegistries egressRegistries(
      ObservationRegistry observations,
      MeterRegistry meters,
      CircuitBreakerRegistry breakers,
      BulkheadRegistry bulkheads) {
    return new EgressRegistries(meters, observations, breakers, bulkheads);
  }

  @Lazy
  @Bean(destroyMethod = "")
  Ledger ledger(OpeningLedger opening, LivePolicy allowlist, MeterRegistry meters) {
    Ledger ledger = opening.await();
    follow(allowlist, ledger.audit());
    ledger.bindTo(meters);
    ledger.retryUnreadable(PaymentRows::parse);
    ledger.claimReleased(PaymentRows::claims);
    return ledger;
  }

  @Lazy
  @Bean
  HttpEgress egress(
      Certificates certificates,
      LivePolicy allowlist,
      Ledger ledger,
      AlertLog alerts,
      EgressRegistries registries) {
    List<String> acquirers = settings.acquirers().stream().map(Acquirer::name).toList();
    HttpEgress egress =
        new HttpEgress(
            settings.egress(),
            certificates.clientTls(),
            acquirers,
            allowlist,
            ledger.audit(),
            alerts,
            registries,
            clock);
    for (MerchantSettings.Declared declared : settings.merchants().declared()) {
      Merchant merchant = declared.merchant();
      merchant.routes().forEach(route -> egress.keepTokenFresh(merchant.id(), route.account()));
    }
    return egress;
  }

  @Lazy
  @Bean
  PaymentDesk desk(Ledger ledger, AlertLog alerts) {
    return new PaymentDesk(ledger.payments(), ledger.audit(), alerts, ledger.clock());
  }

  @Lazy
  @Bean
  AttentionGauges attentionGauges(PaymentDesk desk, Ledger ledger, MeterRegistry meters) {
    return new AttentionGauges(desk, meters, ledger.clock());
  }

  @Lazy
  @Bean
  Accounts accounts(Ledger ledger, ObservationRegistry observations) {
    MerchantSettings merchants = settings.merchants();
    return new Accounts(
        merchants.acquirersWith(settings.acquirers()),
        merchants.merchants(),
        new LedgerSpans(observations).around(KeyValueStore.class, ledger.values()));
  }

  @Lazy
  @Bean
  ReconcileTimers reconcileTimers(
      Ledger ledger, Accounts accounts, HttpEgress egress, AlertLog alerts, MeterRegistry meters) {
    return new ReconcileTimers(
        new TotalsRun.Parts(ledger, accounts, egress, alerts, settings.reconciliation()), meters);
  }

  @Lazy
  @Bean
  @DependsOn({"attentionGauges", "reconcileTimers", "console"})
  PublicServer.Services services(
      Ledger ledger,
      HttpEgress http,
      Accounts accounts,
      AlertLog alerts,
      MeterRegistry meters,
      ObservationRegistry observations,
      Extensions extensions) {
    LedgerSpans spans = new LedgerSpans(observations);
    KeyValueStore values = spans.around(KeyValueStore.class, ledger.values());
    Egress egress = extensions.wrapEgress().apply(http);
    MerchantSettings merchants = settings.merchants();
    PaymentAnswers answers = new PaymentAnswers(settings.server().manifest());
    PaymentParts parts =
        new PaymentParts(
            spans.around(PaymentStore.class, ledger.payments()),
            values,
            egress,
            accounts,
            ledger.audit(),
            alerts,
            answers::json,
            merchant -> !TestSuite.is(merchant));
    return new PublicServer.Services(
        new Payments(settings.payment(), parts, ledger.clock(), Schedulers.parallel()),
        new Merchants(merchants, egress, accounts, clock),
        new Onboarding(merchants, values, ledger.audit(), ledger.clock()),
        ledger.audit(),
        alerts,
        meters,
        observations);
  }

  private static void follow(LivePolicy allowlist, Audit audit) {
    Consumer<String> record =
        result -> audit.record(new AuditEvent.PolicyChanged(allowlist.get().digest(), result));
    record.accept("loaded");
    allowlist.onChange(changed -> record.accept("reloaded"));
    allowlist.onRejection(() -> record.accept("rejected"));
    allowlist.watch();
  }
}
