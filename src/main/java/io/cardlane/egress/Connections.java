package io.cardlane.egress;

import com.google.common.base.Suppliers;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Target;
import io.cardlane.certs.Identity;
import io.cardlane.certs.Trust;
import io.netty.channel.ChannelOption;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.resolver.NoopAddressResolverGroup;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.client.HttpClient;
import reactor.netty.resources.ConnectionProvider;

/**
 * HTTP clients and their pools. A pooled connection is not checked again, so it serves only calls
 * with the address rule and the client certificate that it was opened under.
 */
final class Connections implements AutoCloseable {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  /** A firewall that silently drops an idle connection would turn the next call into Unknown. */
  private static final Duration MAX_IDLE = Duration.ofSeconds(20);

  /** So that a busy connection also follows a change in DNS. */
  private static final Duration MAX_LIFE = Duration.ofMinutes(10);

  /** Bulkheads do the limiting: a queue in the pool would let one acquirer delay another. */
  private static final int UNLIMITED = 1 << 20;

  private final EgressSettings.@Nullable OutboundProxy proxy;
  private final NetworkHooks network;
  private final Supplier<X509TrustManager> trust;
  private final ClientTls certificates;
  private final Map<PoolKey, ClientPool> pools = new ConcurrentHashMap<>();

  private record PoolKey(boolean tls, AddressRule addresses, @Nullable Identity identity) {}

  private record ClientPool(ConnectionProvider connections, Mono<HttpClient> client) {}

  Connections(EgressSettings settings, NetworkHooks network, ClientTls certificates) {
    this.proxy = settings.outboundProxy();
    this.network = network;
    this.certificates = certificates;
    this.trust = Suppliers.memoize(() -> Trust.systemAnd(certificates.authorities()));
  }

  /**
   * @param acquirer whose client certificate to offer, if it has one
   */
  Mono<HttpClient> client(Target target, AddressRule addresses, @Nullable String acquirer) {
    Identity identity = acquirer == null ? null : certificates.identityFor().apply(acquirer);
    PoolKey key = new PoolKey(target.tls(), addresses, identity);
    ClientPool pool = pools.get(key);
    return (pool != null ? pool : pools.computeIfAbsent(key, this::open)).client();
  }

  @Override
  public void close() {
    pools.values().forEach(pool -> pool.connections().disposeLater().onErrorComplete().subscribe());
  }

  private ClientPool open(PoolKey key) {
    ConnectionProvider connections =
        ConnectionProvider.builder("egress")
            .maxConnections(UNLIMITED)
            .pendingAcquireMaxCount(-1)
            .maxIdleTime(MAX_IDLE)
            .maxLifeTime(MAX_LIFE)
            .evictInBackground(MAX_IDLE)
            .disposeInactivePoolsInBackground(MAX_LIFE, MAX_LIFE)
            .lifo()
            .build();
    // Building reads the JDK's trust store from disk, which an event loop must not do.
    return new ClientPool(
        connections,
        Mono.fromCallable(() -> build(key, connections))
            .subscribeOn(Schedulers.boundedElastic())
            .cache());
  }

  private HttpClient build(PoolKey key, ConnectionProvider connections) throws SSLException {
    EgressSettings.OutboundProxy tunnel = key.addresses().isLoopbackOnly() ? null : proxy;
    boolean proxyResolves = tunnel != null && tunnel.resolver() == EgressSettings.Resolver.PROXY;
    HttpClient client =
        HttpClient.create(connections)
            .disableRetry(true) // Its resend after a reset could charge twice.
            .followRedirect(false)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) CONNECT_TIMEOUT.toMillis())
            .httpResponseDecoder(decoder -> decoder.maxHeaderSize(64 << 10))
            .resolver(
                proxyResolves
                    ? NoopAddressResolverGroup.INSTANCE
                    : new CheckedResolver(network.dns(), key.addresses()))
            .doOnChannelInit(
                (observer, channel, remote) -> {
                  if (tunnel != null) {
                    Tunnel.install(channel, tunnel, network.dns());
                  }
                  network.beforeConnect().accept(channel);
                });
    if (key.tls()) {
      SslContext context = tls(key.identity());
      client = client.secure(tls -> tls.sslContext(context));
    }
    return client;
  }

  private SslContext tls(@Nullable Identity identity) throws SSLException {
    SslContextBuilder builder =
        SslContextBuilder.forClient()
            .protocols("TLSv1.3", "TLSv1.2")
            .endpointIdentificationAlgorithm("HTTPS")
            .trustManager(trust.get());
    return (identity == null ? builder : builder.keyManager(identity.keyManager())).build();
  }
}
