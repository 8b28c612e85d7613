package io.cardlane.serve;

import com.google.common.util.concurrent.Uninterruptibles;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.config.Settings;
import io.cardlane.egress.Egress;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.serve.warmup.WarmUp;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.availability.AvailabilityChangeEvent;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.web.context.WebServerApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * A running connector, in a Spring context of its own. It leaves logging and signals to its caller,
 * and several can run in one JVM.
 */
public final class Connector implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Connector.class);

  private final Settings settings;
  private final ConfigurableApplicationContext context;
  private final PublicPort publicPort;
  private final int adminPort;
  private final PaymentDesk desk;
  private final AlertLog alerts;
  private final Readiness readiness;

  private Connector(Settings settings, ConfigurableApplicationContext context) {
    this.settings = settings;
    this.context = context;
    this.publicPort = context.getBean(PublicPort.class);
    this.adminPort = ((WebServerApplicationContext) context).getWebServer().getPort();
    this.desk = context.getBean(PaymentDesk.class);
    this.alerts = context.getBean(AlertLog.class);
    this.readiness = context.getBean(Readiness.class);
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
    return start(settings, new Extensions(wrap, List.of()));
  }

  static Connector start(Settings settings, Extensions extensions) {
    WarmUp.begin(settings.payment(), settings.server().manifest());
    return new Connector(settings, ConnectorApplication.run(settings, extensions));
  }

  public int port() {
    return publicPort.port();
  }

  public int adminPort() {
    return adminPort;
  }

  /** Where the public port listens, with no final slash. */
  public String url() {
    return url(settings.tls(), settings.server().host(), port());
  }

  public String adminUrl() {
    return url(settings.admin().tls(), settings.admin().host(), adminPort());
  }

  public PaymentDesk desk() {
    return desk;
  }

  public AlertLog alerts() {
    return alerts;
  }

  /** Logs the line that scripts wait for, and what the settings lack for live payments. */
  public void logReady() {
    if (settings.egress().gateway() == null
        && settings.acquirers().stream().anyMatch(Acquirer::live)) {
      LOG.warn(
          "The settings have no gateway.appKey and gateway.appToken, so callbacks to VTEX carry no credentials");
    }
    MappingInspector.warningsOf(settings.acquirers()).forEach(warning -> LOG.warn("{}", warning));
    LOG.atInfo()
        .addKeyValue("url", url())
        .addKeyValue("admin", adminUrl())
        .log("{} is ready", settings.server().name());
  }

  /**
   * Turns unready, goes on serving for {@code server.drainDelay} so that a load balancer can
   * notice, and then closes.
   */
  public synchronized void drainAndClose() {
    if (context.isActive()) {
      AvailabilityChangeEvent.publish(context, ReadinessState.REFUSING_TRAFFIC);
      publicPort.endKeepAlive();
      LOG.info("Unready, and serving for {} ms more", settings.server().drainDelay().toMillis());
      Uninterruptibles.sleepUninterruptibly(settings.server().drainDelay());
    }
    close();
  }

  /** Answers the calls in flight, stores what the acquirers still have to say, and then stops. */
  @Override
  public synchronized void close() {
    context.close();
  }

  Readiness readiness() {
    return readiness;
  }

  private static String url(@Nullable IdentityFiles tls, String host, int port) {
    return (tls == null ? "http://" : "https://")
        + (host.contains(":") ? "[" + host + "]" : host)
        + ":"
        + port;
  }
}
