package io.cardlane.sandbox.wire;

import com.google.common.net.InetAddresses;
import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.certs.Trust;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import javax.net.ssl.SSLException;
import javax.net.ssl.X509TrustManager;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.ConnectionProvider;
import reactor.netty.resources.LoopResources;

/** A small private network: one authority made at start, and servers and a client that trust it. */
public final class Loopback implements AutoCloseable {
  private final DevAuthority authority = new DevAuthority(Clock.systemUTC(), Duration.ofDays(365));
  private final Identity identity = authority.server("localhost", "127.0.0.1");
  private final X509TrustManager trust = Trust.only(List.of(authority.certificate()));
  private final SslContext serverTls = build(SslContextBuilder.forServer(identity.keyManager()));
  private final LoopResources loops = LoopResources.create("sandbox", 2, true);
  private final ConnectionProvider pool =
      ConnectionProvider.builder("sandbox")
          .maxConnections(1000)
          .pendingAcquireMaxCount(20_000)
          .maxIdleTime(Duration.ofSeconds(10))
          .build();
  private final WireClient client = new WireClient(httpClient());

  public DevAuthority authority() {
    return authority;
  }

  public WireClient client() {
    return client;
  }

  private HttpClient httpClient() {
    SslContext tls = build(SslContextBuilder.forClient().trustManager(trust));
    HttpClient plain = HttpClient.create(pool).runOn(loops);
    return plain.secure(spec -> spec.sslContext(tls));
  }

  public WireServer serve(Function<WireRequest, Mono<WireResponse>> handler) {
    return serve(serverTls, handler);
  }

  /** A server that takes only clients with a certificate from this authority. */
  public WireServer serveMutualTls(Function<WireRequest, Mono<WireResponse>> handler) {
    return serve(
        build(
            SslContextBuilder.forServer(identity.keyManager())
                .trustManager(trust)
                .clientAuth(ClientAuth.REQUIRE)),
        handler);
  }

  @Override
  public void close() {
    pool.disposeLater().then(loops.disposeLater(Duration.ZERO, Duration.ofSeconds(5))).block();
  }

  private WireServer serve(SslContext tls, Function<WireRequest, Mono<WireResponse>> handler) {
    return new WireServer(
        HttpServer.create().runOn(loops).secure(spec -> spec.sslContext(tls)),
        new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0),
        handler);
  }

  static SslContext build(SslContextBuilder builder) {
    try {
      return builder.build();
    } catch (SSLException broken) {
      throw new UncheckedIOException(broken);
    }
  }
}
