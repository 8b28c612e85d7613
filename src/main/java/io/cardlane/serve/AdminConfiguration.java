package io.cardlane.serve;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.AdminSettings;
import io.cardlane.config.Settings;
import io.cardlane.console.Console;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.Ledger;
import io.cardlane.model.Secret;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.review.report.AuditTrail;
import io.cardlane.review.report.Evidence;
import io.cardlane.serve.logs.Logging;
import io.cardlane.serve.tls.CertificateSurvey;
import io.cardlane.serve.tls.Certificates;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.web.embedded.netty.NettyReactiveWebServerFactory;
import org.springframework.boot.web.server.Ssl;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;

/** What the admin port serves besides Actuator. */
@Configuration(proxyBeanMethods = false)
final class AdminConfiguration {
  private final Settings settings;
  private final Clock clock;

  AdminConfiguration(Settings settings, Clock clock) {
    this.settings = settings;
    this.clock = clock;
  }

  @Bean
  AdminConnections adminConnections() {
    return new AdminConnections();
  }

  @Bean
  NettyReactiveWebServerFactory adminServer(
      AdminConnections connections, Certificates certificates) {
    AdminSettings at = settings.admin();
    NettyReactiveWebServerFactory factory = new NettyReactiveWebServerFactory(at.port());
    factory.setAddress(StartException.resolve("admin", at.host(), at.port()));
    factory.addServerCustomizers(connections::limit);
    if (at.tls() != null) {
      factory.setSslBundles(certificates.bundles());
      factory.setSsl(Ssl.forBundle(Certificates.ADMIN_PORT));
    }
    return factory;
  }

  @Bean
  AdminRoutes adminRoutes(Readiness readiness, PrometheusMeterRegistry prometheus) {
    return new AdminRoutes(readiness, prometheus);
  }

  @Bean
  Readiness readiness(ApplicationAvailability availability, OpeningLedger ledger) {
    return new Readiness(availability, ledger);
  }

  @Bean
  HealthIndicator ledgerHealthIndicator(OpeningLedger ledger) {
    return () -> (ledger.ready() ? Health.up() : Health.down()).build();
  }

  @Bean
  MeterBinder droppedLogLines() {
    return meters ->
        FunctionCounter.builder(
                "cardlane.log.lines.dropped", this, unused -> (double) Logging.droppedLines())
            .description("Log lines lost because standard error was not read fast enough")
            .register(meters);
  }

  /** Null without {@code admin.token}. */
  @Lazy
  @Bean
  @Nullable Console console(
      AdminRoutes routes,
      PaymentDesk desk,
      Ledger ledger,
      HttpEgress egress,
      AlertLog alerts,
      MeterRegistry meters) {
    Secret token = settings.admin().token();
    if (token == null) {
      return null;
    }
    Console.Parts parts =
        new Console.Parts(
            settings.server().name(),
            token,
            settings.admin().tls() != null,
            desk,
            ledger,
            egress::state,
            () ->
                alerts.recent().stream()
                    .map(
                        raised ->
                            new Console.RaisedAlert(raised.at(), raised.alert(), raised.message()))
                    .toList(),
            meters,
            () -> evidence(AuditTrail.NONE),
            () -> evidence(AuditTrail.of(ledger.auditLog())));
    Console console = new Console(parts, ledger.clock());
    routes.mount(console);
    return console;
  }

  private Evidence evidence(AuditTrail trail) {
    return new Evidence(
        settings.server().name(),
        PolicyFiles.in(settings.allowlist()).read(),
        settings.acquirers(),
        trail,
        settings.store().auditRetention(),
        CertificateSurvey.of(settings.certificateUses(), clock.instant()),
        settings.traceCollector(),
        clock.instant());
  }
}
