package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Exchange;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Target;
import io.cardlane.certs.DevAuthority;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.ClientAuth;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TlsTest extends EgressRig {
  @Test
  void aServerThatCannotProveItsNameGetsNoRequest() {
    Map<Peer, String> impostors =
        Map.of(
            peer(Peer.tls(DevAuthority.create().server("api.acquirer.test"))), "unknown authority",
            peer(Peer.tls(AUTHORITY.server("other.test"))), "not for this host",
            peer(null), "TLS");

    impostors.forEach(
        (impostor, reason) -> {
          assertNotSent(run(refundAt(impostor)), UNAVAILABLE, reason);
          assertThat(impostor.seen).isEmpty();
        });
  }

  @Test
  void tlsIsOnePointTwoOrLater() throws Exception {
    assertApproved(run(refundAt(peer(Peer.tls(SERVER).protocols("TLSv1.2")))));

    try (Connections connections =
        new Connections(EgressSettings.DEFAULTS, NetworkHooks.system(), ClientTls.SYSTEM)) {
      var context =
          connections
              .client(Target.parse(api("/")), AddressRule.NONE, null)
              .block(PATIENCE)
              .configuration()
              .sslProvider()
              .getSslContext();
      assertThat(context.newEngine(ByteBufAllocator.DEFAULT).getEnabledProtocols())
          .containsExactlyInAnyOrder("TLSv1.3", "TLSv1.2");
    }
  }

  @Test
  void aClientCertificateGoesOnlyToItsOwnAcquirersDirectCalls() {
    useClientCertificate("bank-client");
    Peer asking = peer(Peer.mutualTls(SERVER, AUTHORITY, ClientAuth.OPTIONAL));
    String callback = asking.url("store.gateway.test", "/callback");
    add(allow("asking-gateway", Lane.CALLBACK, callback));

    run(refundAt(asking));
    run(account("other", null, "key"), refundAt(asking));
    egress().callBack("store", "P1", new Secret(callback), new byte[1], false).block(PATIENCE);

    assertThat(asking.seen).map(Peer.Seen::client).containsExactly("CN=bank-client", null, null);
  }

  @Test
  void aRenewedClientCertificateIsUsedWithoutARestart() {
    useClientCertificate("first");
    Peer strict = peer(Peer.mutualTls(SERVER, AUTHORITY, ClientAuth.REQUIRE));
    assertApproved(run(refundAt(strict)));

    useClientCertificate("renewed");

    eventually(
        () -> {
          assertApproved(run(refundAt(strict)));
          assertThat(strict.seen).last().extracting(Peer.Seen::client).isEqualTo("CN=renewed");
        });
    assertThat(strict.seen.get(0).client()).isEqualTo("CN=first");
  }

  private void useClientCertificate(String name) {
    clientCertificates.put("bank", AUTHORITY.client(name));
  }

  private Exchange refundAt(Peer peer) {
    String url = peer.url("api.acquirer.test", "/refunds");
    add(allow("peer-" + peer.port(), Lane.DIRECT, url));
    return command(url);
  }
}
