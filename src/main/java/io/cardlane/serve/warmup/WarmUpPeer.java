package io.cardlane.serve.warmup;

import io.cardlane.certs.DevAuthority;
import io.cardlane.egress.ClientTls;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.IdentityCipherSuiteFilter;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/**
 * Stands in for Secure Proxy and the acquirer, and approves everything. It speaks TLS, since a
 * JVM's first handshake is the slowest part of its first payment.
 */
final class WarmUpPeer implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  private static final Mono<String> APPROVAL = Mono.just("{\"id\":\"warm-up\"}");

  private final DevAuthority authority = DevAuthority.create();
  private final AtomicInteger calls = new AtomicInteger();
  private final DisposableServer server;

  WarmUpPeer() {
    SslContext context = serverTls();
    server =
        HttpServer.create()
            .host(HOST)
            .port(0)
            .secure(tls -> tls.sslContext(context))
            .handle(
                (request, response) -> {
                  calls.incrementAndGet();
                  return request.receive().then(response.sendString(APPROVAL).then());
                })
            .bindNow();
  }

  String url() {
    return "https://" + HOST + ":" + server.port();
  }

  ClientTls trust() {
    return new ClientTls(List.of(authority.certificate()), acquirer -> null);
  }

  int calls() {
    return calls.get();
  }

  @Override
  public void close() {
    server.disposeNow();
  }

  /** Netty's own builder would first load the whole of Bouncy Castle's provider. */
  private SslContext serverTls() {
    try {
      SSLContext jdk = SSLContext.getInstance("TLS");
      jdk.init(new KeyManager[] {authority.server(HOST).keyManager()}, new TrustManager[0], null);
      return new JdkSslContext(
          jdk, false, null, IdentityCipherSuiteFilter.INSTANCE, null, ClientAuth.NONE, null, false);
    } catch (GeneralSecurityException broken) {
      throw new IllegalStateException("This JDK cannot set TLS up", broken);
    }
  }
}
