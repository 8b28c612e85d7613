package io.cardlane.serve.tls;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.cardlane.certs.CertificateUse;
import io.cardlane.certs.Identity;
import io.cardlane.config.Settings;
import io.cardlane.egress.ClientTls;
import io.cardlane.egress.EgressSettings;
import io.cardlane.model.Alerts;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundleKey;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.ssl.SslOptions;
import org.springframework.boot.ssl.pem.PemSslStore;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import reactor.core.Disposable;
import reactor.core.scheduler.Schedulers;

/** Every certificate in the settings, kept up to date. A port's bundle is named for its setting. */
public final class Certificates implements AutoCloseable {
  public static final String PUBLIC_PORT = "server.tls";
  public static final String ADMIN_PORT = "admin.tls";

  private static final Logger LOG = LoggerFactory.getLogger(Certificates.class);
  private static final Duration POLL = Duration.ofSeconds(2);

  private final Map<String, RenewingIdentity> identities = new HashMap<>();
  private final DefaultSslBundleRegistry bundles = new DefaultSslBundleRegistry();
  private final ClientTls clientTls;
  private final Disposable polling;

  /**
   * @throws io.cardlane.certs.CertificateFileException if a file cannot be used
   */
  public Certificates(Settings settings, Alerts alerts, MeterRegistry meters, Clock clock) {
    for (CertificateUse use : settings.certificateUses()) {
      if (use.needsKey()) {
        RenewingIdentity identity = new RenewingIdentity(use.files(), alerts, clock);
        identities.put(use.name(), identity);
        measure(use.name(), identity, meters);
        if (isPort(use.name())) {
          bundles.registerBundle(use.name(), bundle(identity.current()));
        }
      }
    }
    clientTls =
        new ClientTls(
            CertificateFile.authorities(settings.egress().trust()),
            acquirer -> {
              RenewingIdentity identity = identities.get(Settings.clientCertificateKey(acquirer));
              return identity == null ? null : identity.current();
            });
    polling =
        Schedulers.boundedElastic()
            .schedulePeriodically(
                this::refresh, POLL.toMillis(), POLL.toMillis(), TimeUnit.MILLISECONDS);
  }

  /**
   * For a short command, which needs no renewal.
   *
   * @throws io.cardlane.certs.CertificateFileException if a file cannot be used
   */
  public static ClientTls readOnce(EgressSettings settings) {
    Map<String, Identity> identities =
        Map.copyOf(Maps.transformValues(settings.clientCertificates(), CertificateFile::identity));
    return new ClientTls(CertificateFile.authorities(settings.trust()), identities::get);
  }

  public SslBundles bundles() {
    return bundles;
  }

  public ClientTls clientTls() {
    return clientTls;
  }

  /** What each new connection to the public port should use; null for plain HTTP. */
  public @Nullable Supplier<SslContext> publicPort() {
    if (!identities.containsKey(PUBLIC_PORT)) {
      return null;
    }
    AtomicReference<SslContext> latest = new AtomicReference<>();
    // One lock with refresh, so that no renewal falls between the two lines.
    synchronized (this) {
      latest.set(serverContext(bundles.getBundle(PUBLIC_PORT)));
      bundles.addBundleUpdateHandler(PUBLIC_PORT, renewed -> latest.set(serverContext(renewed)));
    }
    return () -> requireNonNull(latest.get());
  }

  @Override
  public void close() {
    polling.dispose();
  }

  private synchronized void refresh() {
    identities.forEach(
        (name, identity) -> {
          try {
            if (identity.refresh() && isPort(name)) {
              bundles.updateBundle(name, bundle(identity.current()));
            }
          } catch (RuntimeException failure) {
            LOG.error("The renewal of {} failed", name, failure);
          }
        });
  }

  private static boolean isPort(String name) {
    return name.equals(PUBLIC_PORT) || name.equals(ADMIN_PORT);
  }

  private static void measure(String name, RenewingIdentity identity, MeterRegistry meters) {
    Gauge.builder(
            "cardlane.certificate.expiry",
            () -> identity.current().certificate().getNotAfter().toInstant().getEpochSecond())
        .baseUnit("seconds")
        .description("When the certificate in use expires, in seconds since 1970")
        .tag("use", name)
        .register(meters);
  }

  private static SslBundle bundle(Identity identity) {
    // A PKCS#12 store would refuse a chain that is not in order, which clients accept.
    PemSslStore store = PemSslStore.of("JKS", null, "", identity.chain(), identity.key());
    return SslBundle.of(
        new PemSslStoreBundle(store, null),
        SslBundleKey.of(""),
        SslOptions.of(null, new String[] {"TLSv1.3", "TLSv1.2"}));
  }

  private static SslContext serverContext(SslBundle bundle) {
    try {
      return SslContextBuilder.forServer(bundle.getManagers().getKeyManagerFactory())
          .protocols(bundle.getOptions().getEnabledProtocols())
          .build();
    } catch (SSLException e) {
      throw new UncheckedIOException(e);
    }
  }
}
