package io.cardlane.egress;

import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Target;
import io.netty.handler.ssl.SslHandler;
import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.netty.Connection;
import reactor.netty.http.client.HttpClient;

/**
 * Connections with a deployment's trust, outbound proxy and check after DNS, for commands that
 * examine it. The caller brings the allowlist's decision. A serving connector never uses one.
 */
public final class Dialer implements AutoCloseable {
  private final NetworkHooks network = NetworkHooks.system();
  private final Connections connections;

  public record Handshake(String protocol, X509Certificate certificate) {}

  public Dialer(EgressSettings settings, ClientTls tls) {
    this.connections = new Connections(settings, network, tls);
  }

  /** A client for the target's host and port. Give it the path, and set the Host header. */
  public Mono<HttpClient> dial(Target target, AddressRule addresses) {
    return connections
        .client(target, addresses, null)
        .map(client -> Transmission.addressedTo(client, target));
  }

  /** The host's permitted addresses. {@link NetworkFailure#of} explains a failure. */
  public Mono<List<InetAddress>> resolve(Target target, AddressRule addresses) {
    return new CheckedResolver(network.dns(), addresses).permitted(target.host());
  }

  /** Shakes hands as this acquirer's direct calls do, and hangs up before any request. */
  public Mono<Handshake> shakeHands(Target target, AddressRule addresses, String acquirer) {
    Sinks.One<Handshake> seen = Sinks.one();
    return connections
        .client(target, addresses, acquirer)
        .flatMap(
            client ->
                Transmission.addressedTo(client, target)
                    .post()
                    .uri("/")
                    .send(
                        (head, outbound) ->
                            Mono.fromCallable(() -> seen.tryEmitValue(describe((Connection) head)))
                                .then(Mono.error(new HungUp())))
                    .response())
        .onErrorComplete(HungUp.class)
        .then(seen.asMono());
  }

  @Override
  public void close() {
    connections.close();
  }

  private static Handshake describe(Connection connection) throws SSLPeerUnverifiedException {
    SSLSession session =
        connection.channel().pipeline().get(SslHandler.class).engine().getSession();
    return new Handshake(session.getProtocol(), (X509Certificate) session.getPeerCertificates()[0]);
  }

  private static final class HungUp extends RuntimeException {
    private static final long serialVersionUID = 1;
  }
}
