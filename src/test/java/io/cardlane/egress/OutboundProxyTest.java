package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.POLICY;
import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.allowlist.Entry;
import io.cardlane.egress.EgressSettings.OutboundProxy;
import io.cardlane.egress.EgressSettings.Resolver;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The proxy here joins every tunnel to the test's acquirer, whatever address it is asked for. */
class OutboundProxyTest extends EgressRig {
  private final List<String> heads = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private volatile String status = "200 Connection established";
  private ServerSocket proxy;

  @BeforeEach
  void openProxy() throws IOException {
    keep(threads::shutdownNow);
    proxy = keep(new ServerSocket(0, 10, InetAddress.getByName("127.0.0.1")));
    fence.ownPorts.add(proxy.getLocalPort());
    threads.submit(
        () -> {
          while (true) {
            Socket client = proxy.accept();
            threads.submit(() -> tunnel(client));
          }
        });
    resolve("proxy.test", "127.0.0.1");
    resolve("api.acquirer.test", "203.0.113.5");
    add(Entry.allow("direct", Lane.DIRECT, api("/v1/**"), METHODS, "203.0.113.0/24"));
    use(Resolver.CARDLANE);
  }

  @Test
  void theProxyIsAskedForTheCheckedAddressAndTlsStillVerifiesTheName() {
    assertApproved(run(lookUp()));

    assertThat(heads)
        .singleElement()
        .asString()
        .startsWith("CONNECT 203.0.113.5:" + acquirer.port() + " ")
        .contains("Basic " + Base64.getEncoder().encodeToString("user:pass".getBytes(UTF_8)));
    assertThat(acquirer.seen.get(0).header("Proxy-Authorization")).isNull();
    assertThat(decisions().get(0).address()).isEqualTo("203.0.113.5");
  }

  @Test
  void aForbiddenAddressNeverReachesTheProxy() {
    resolve("api.acquirer.test", "127.0.0.1");

    assertNotSent(run(refund()), POLICY, "resolves to 127.0.0.1");

    assertThat(fence.attempts).isEmpty();
  }

  @Test
  void whenTheProxyResolvesItIsAskedForTheName() {
    use(Resolver.PROXY);
    names.remove("api.acquirer.test");

    assertApproved(run(refund()));

    assertThat(heads.get(0)).startsWith("CONNECT api.acquirer.test:" + acquirer.port() + " ");
  }

  @Test
  void aLoopbackEntryBypassesTheProxy() {
    assertApproved(run(charge()));

    assertThat(heads).isEmpty();
  }

  @Test
  void withoutATunnelACallIsNotSent() {
    status = "407 Proxy Authentication Required";
    assertTimelineAndOutcomeSay("wants a valid user and password (HTTP 407)");
    status = "403 Forbidden";
    assertTimelineAndOutcomeSay("forbids this destination (HTTP 403)");
    status = "502 Bad Gateway";
    assertTimelineAndOutcomeSay("did not open a tunnel");

    fence.ownPorts.remove(proxy.getLocalPort());
    assertNotSent(run(refund()), UNAVAILABLE, "no connection to the outbound proxy");
    assertThat(acquirer.connections).hasValue(0);
  }

  private void assertTimelineAndOutcomeSay(String text) {
    Egress.Result result = start(account, refund()).block(PATIENCE);
    assertNotSent(result.outcome(), UNAVAILABLE, text);
    assertThat(result.hops()).singleElement().asString().contains(text);
  }

  private void use(Resolver resolver) {
    outboundProxy =
        new OutboundProxy("proxy.test", proxy.getLocalPort(), "user", new Secret("pass"), resolver);
  }

  private long tunnel(Socket client) throws IOException {
    try (client) {
      InputStream in = client.getInputStream();
      StringBuilder head = new StringBuilder();
      for (int c = in.read(); c >= 0 && head.append((char) c).indexOf("\r\n\r\n") < 0; ) {
        c = in.read();
      }
      heads.add(head.toString());
      client
          .getOutputStream()
          .write(("HTTP/1.1 " + status + "\r\nContent-Length: 0\r\n\r\n").getBytes(UTF_8));
      if (!status.startsWith("200")) {
        return in.readAllBytes().length;
      }
      try (Socket server = new Socket("127.0.0.1", acquirer.port())) {
        threads.submit(() -> server.getInputStream().transferTo(client.getOutputStream()));
        return in.transferTo(server.getOutputStream());
      }
    }
  }
}
