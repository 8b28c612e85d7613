package io.cardlane.serve;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Comparators;
import io.cardlane.config.Settings;
import io.cardlane.payment.Payments;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.protocol.PublicServer;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.serve.tls.Certificates;
import io.cardlane.serve.warmup.WarmUp;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.ContextClosedEvent;
import reactor.core.publisher.Mono;
import reactor.netty.ChannelBindException;

/**
 * Starts taking payments after the admin port is up, and stops before anything else does. Boot
 * reports a node as live before its runners, and as ready after them.
 */
final class PublicPort implements ApplicationRunner, ApplicationListener<ContextClosedEvent> {
  private static final Logger LOG = LoggerFactory.getLogger(PublicPort.class);
  private static final Duration SHUTDOWN_MARGIN = Duration.ofSeconds(2);

  private final Settings settings;
  private final ObjectProvider<PublicServer.Services> lazyServices;
  private final Certificates certificates;
  private volatile @Nullable Payments payments;
  private volatile @Nullable PublicServer server;

  PublicPort(
      Settings settings,
      ObjectProvider<PublicServer.Services> services,
      Certificates certificates) {
    this.settings = settings;
    this.lazyServices = services;
    this.certificates = certificates;
  }

  @Override
  public void run(ApplicationArguments unused) {
    ServerSettings at = settings.server();
    StartException.resolve("server", at.host(), at.port());
    PublicServer.Services services = lazyServices.getObject();
    services.payments().start();
    payments = services.payments();
    WarmUp.await();
    try {
      server = PublicServer.start(at, certificates.publicPort(), services);
    } catch (ChannelBindException e) {
      throw StartException.cannotBind("server", at.host(), at.port());
    }
  }

  @Override
  public void onApplicationEvent(ContextClosedEvent closing) {
    PaymentSettings.Budgets budgets = settings.payment().budgets();
    try {
      if (server != null) {
        server.stop(Comparators.max(budgets.create(), budgets.operation()).plus(SHUTDOWN_MARGIN));
      }
    } finally {
      if (payments != null) {
        payments
            .drain()
            .timeout(
                budgets.call().plus(SHUTDOWN_MARGIN),
                Mono.fromRunnable(PublicPort::warnOfUnfinishedCalls))
            .block();
      }
    }
  }

  int port() {
    return requireNonNull(server).port();
  }

  void endKeepAlive() {
    requireNonNull(server).endKeepAlive();
  }

  private static void warnOfUnfinishedCalls() {
    LOG.warn("Stopping with calls unfinished; they will be looked up after the next start");
  }
}
