package io.cardlane.serve;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.LivePolicy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.certs.CertificateSurvey;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.certs.RenewingIdentity;
import io.cardlane.config.AdminSettings;
import io.cardlane.config.Settings;
import io.cardlane.console.Console;
import io.cardlane.egress.Egress;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.Ledger;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.merchant.Merchants;
import io.cardlane.merchant.Onboarding;
import io.cardlane.model.Secret;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.Merchant;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentSettings;
import io.cardlane.payment.Payments;
import io.cardlane.protocol.PaymentAnswers;
import io.cardlane.protocol.PublicServer;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.review.Coverage;
import io.cardlane.review.report.AuditTrail;
import io.cardlane.review.report.Evidence;
import io.cardlane.serve.AdminServer.Readiness;
import io.cardlane.telemetry.AlertLog;
import io.cardlane.telemetry.Metrics;
import io.micrometer.core.instrument.Gauge;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** A running connector: every part, wired. It leaves logging and signals to its caller. */
public final class Connector implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Connector.class);
  private static final Duration SHUTDOWN_MARGIN = Duration.ofSeconds(2);

  private final Clock clock = Clock.systemUTC();

  private final Settings settings;
  private final Teardown teardown;
  private final Metrics metrics;
  private final AlertLog alerts;
  private final LivePolicy policy;
  private final CompletableFuture<Ledger> opening;
  private final AdminServer admin;
  private final HttpEgress egress;
  private final PublicServer server;
  private volatile Readiness phase = Readiness.STARTING;

  private Connector(Settings settings, UnaryOperator<Egress> wrap, Teardown teardown) {
    this.settings = settings;
    this.teardown = teardown;
    metrics = teardown.closing(new Metrics());
    alerts = new AlertLog(metrics.registry(), clock);
    policy = teardown.closing(new LivePolicy(settings.allowlist(), alerts));
    new Coverage(policy.get(), settings.acquirers()).require(settings.allowlist());

    // Opening the ledger takes as long as loading the network stack, so they go side by side.
    opening =
        CompletableFuture.supplyAsync(
            () -> Ledger.serve(settings.store(), clock, alerts),
            task -> new Thread(task, "ledger-start").start());
    teardown.add(() -> opening.thenAccept(Ledger::close).exceptionally(neverOpened -> null).join());
    admin = teardown.closing(startAdmin(settings.admin()));
    SslContext tls = tls(settings.tls());
    egress =
        teardown.closing(
            new HttpEgress(
                settings.egress(),
                settings.acquirers().stream().map(Acquirer::name).toList(),
                policy,
                event -> ledger().audit().record(event),
                alerts,
                EgressRegistries.standalone(metrics.registry()),
                clock));

    followAllowlist(ledger().audit());
    measure(ledger());
    server = startPublic(tls, services(wrap.apply(egress), ledger()));
    for (Merchant merchant :
        settings.merchants().declared().stream()
            .map(MerchantSettings.Declared::merchant)
            .toList()) {
      merchant.routes().forEach(route -> egress.keepTokenFresh(merchant.id(), route.account()));
    }
    teardown.add(AttentionGauges.watch(desk(), metrics.registry(), clock)::dispose);
    mountConsole();
    phase = Readiness.READY;
  }

  /**
   * Returns once the public port answers. A failure leaves nothing running, and is a {@link
   * StartException}, {@code InvalidFileException}, {@code LedgerException} or {@code
   * CertificateFileException} whose message tells the operator what to do.
   */
  public static Connector start(Settings settings) {
    return start(settings, UnaryOperator.identity());
  }

  /**
   * @param wrap lets the caller watch the outbound calls
   */
  public static Connector start(Settings settings, UnaryOperator<Egress> wrap) {
    Teardown teardown = new Teardown();
    try {
      return new Connector(settings, wrap, teardown);
    } catch (RuntimeException e) {
      teardown.run();
      throw e instanceof CompletionException && e.getCause() instanceof RuntimeException cause
          ? cause
          : e;
    }
  }

  public int port() {
    return server.port();
  }

  public int adminPort() {
    return admin.port();
  }

  /** Where the public port listens, with no final slash. */
  public String url() {
    return url(settings.tls(), settings.server().host(), port());
  }

  public String adminUrl() {
    return url(settings.admin().tls(), settings.admin().host(), adminPort());
  }

  public PaymentDesk desk() {
    return new PaymentDesk(ledger().payments(), ledger().audit(), clock);
  }

  public AlertLog alerts() {
    return alerts;
  }

  /** Answers the calls in flight, stores what the acquirers still have to say, and then stops. */
  @Override
  public void close() {
    phase = Readiness.STOPPING;
    teardown.run();
  }

  private Ledger ledger() {
    return opening.join();
  }

  private Readiness readiness() {
    Readiness now = phase;
    return now == Readiness.READY && !ledger().ready() ? Readiness.LEDGER_UNAVAILABLE : now;
  }

  private AdminServer startAdmin(AdminSettings at) {
    SslContext tls = tls(at.tls());
    return StartException.listening(
        "admin",
        at.host(),
        at.port(),
        () -> new AdminServer(at, tls, this::readiness, metrics::scrape));
  }

  private void mountConsole() {
    Secret token = settings.admin().token();
    if (token != null) {
      Console.Parts parts =
          new Console.Parts(
              settings.server().name(),
              token,
              settings.admin().tls() != null,
              desk(),
              ledger(),
              egress::state,
              alerts,
              metrics.registry(),
              () -> evidence(AuditTrail.NONE),
              () -> evidence(AuditTrail.of(ledger().auditLog())));
      admin.mount(teardown.closing(new Console(parts, clock)).handler());
    }
  }

  private Evidence evidence(AuditTrail trail) {
    return new Evidence(
        settings.server().name(),
        PolicyFiles.in(settings.allowlist()).read(),
        settings.acquirers(),
        trail,
        settings.store().auditRetention(),
        CertificateSurvey.of(settings.certificateUses(), clock.instant()),
        clock.instant());
  }

  private @Nullable SslContext tls(@Nullable IdentityFiles files) {
    if (files == null) {
      return null;
    }
    RenewingIdentity identity = teardown.closing(RenewingIdentity.watch(files, alerts));
    try {
      return SslContextBuilder.forServer(identity.keyManager())
          .protocols("TLSv1.3", "TLSv1.2")
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void followAllowlist(Audit audit) {
    Consumer<String> record =
        result -> audit.record(new AuditEvent.PolicyChanged(policy.get().digest(), result));
    record.accept("loaded");
    policy.onChange(changed -> record.accept("reloaded"));
    policy.onRejection(() -> record.accept("rejected"));
    policy.watch();
  }

  private void measure(Ledger ledger) {
    Gauge.builder("cardlane.ledger.up", () -> ledger.ready() ? 1 : 0)
        .description("1 while the ledger takes writes")
        .register(metrics.registry());
    Gauge.builder("cardlane.ledger.queued", ledger::queued)
        .description("Writes waiting for a commit")
        .register(metrics.registry());
  }

  private PublicServer.Services services(Egress out, Ledger ledger) {
    MerchantSettings merchants = settings.merchants();
    Accounts accounts =
        new Accounts(
            merchants.acquirersWith(settings.acquirers()), merchants.merchants(), ledger.values());
    PaymentAnswers answers = new PaymentAnswers(settings.server().manifest());
    Payments.Parts parts =
        new Payments.Parts(
            ledger.payments(),
            ledger.values(),
            out,
            accounts,
            ledger.audit(),
            alerts,
            answers::json);
    Payments payments = new Payments(settings.payment(), parts, clock, Schedulers.parallel());
    payments.start();
    teardown.add(() -> drain(payments));
    return new PublicServer.Services(
        payments,
        new Merchants(merchants, out, accounts, clock),
        new Onboarding(merchants, ledger.values(), ledger.audit(), clock),
        ledger.audit(),
        alerts,
        metrics.registry());
  }

  private void drain(Payments payments) {
    Duration limit = settings.payment().budgets().call().plus(SHUTDOWN_MARGIN);
    payments
        .drain()
        .timeout(
            limit,
            Mono.fromRunnable(
                () ->
                    LOG.warn(
                        "Stopping with calls unfinished; they will be looked up after the next start")))
        .block();
  }

  private PublicServer startPublic(@Nullable SslContext tls, PublicServer.Services services) {
    ServerSettings at = settings.server();
    PublicServer started =
        StartException.listening(
            "server",
            at.host(),
            at.port(),
            () -> PublicServer.start(at, tls == null ? null : () -> tls, services));
    PaymentSettings.Budgets budgets = settings.payment().budgets();
    teardown.add(
        () ->
            started.stop(
                Collections.max(List.of(budgets.create(), budgets.operation()))
                    .plus(SHUTDOWN_MARGIN)));
    return started;
  }

  private static String url(@Nullable IdentityFiles tls, String host, int port) {
    return (tls == null ? "http://" : "https://")
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + port;
  }
}
