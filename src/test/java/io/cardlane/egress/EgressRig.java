package io.cardlane.egress;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.net.InetAddresses;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.model.Alert;
import io.cardlane.model.CardToken;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.handler.ssl.SslContextBuilder;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import reactor.core.publisher.Mono;

/** A real egress among TLS servers on loopback, with a stubbed resolver, behind a {@link Fence}. */
abstract class EgressRig {
  static final Duration PATIENCE = Duration.ofSeconds(60);
  static final DevAuthority AUTHORITY = DevAuthority.create();
  static final Identity SERVER =
      AUTHORITY.server("api.acquirer.test", "store.gateway.test", "127.0.0.1");
  static final CardToken NUMBER = new CardToken("#vtex#token#4be01c7#number#");
  static final List<String> METHODS = List.of("GET", "POST", "PUT");

  final Fence fence = new Fence();
  final List<AuditEvent> audited = new CopyOnWriteArrayList<>();
  final List<Alert> alerts = new CopyOnWriteArrayList<>();
  final SimpleMeterRegistry meters = new SimpleMeterRegistry();
  final Map<String, Supplier<List<String>>> names = new ConcurrentHashMap<>();
  private final List<AutoCloseable> opened = new ArrayList<>();

  Peer acquirer;
  Peer gateway;
  volatile Policy policy;
  volatile Mono<Void> disk = Mono.empty();
  Duration budget = Duration.ofSeconds(40);
  EgressSettings.Breaker breaker = new EgressSettings.Breaker(1000, 50, Duration.ofMinutes(5));
  int bulkhead = EgressSettings.DEFAULTS.maxConcurrentCalls();
  EgressSettings.OutboundProxy outboundProxy;
  final Map<String, Identity> clientCertificates = new ConcurrentHashMap<>();
  Account account = account("bank", null, "secret");
  List<String> declaredAcquirers = List.of();
  EgressRegistries registries = EgressRegistries.standalone(meters);
  Clock clock = Clock.systemUTC();
  private HttpEgress egress;

  @BeforeEach
  void openPeers() {
    acquirer = peer(Peer.tls(SERVER));
    gateway = peer(Peer.tls(SERVER));
    resolve("api.acquirer.test", "127.0.0.1");
    resolve("store.gateway.test", "127.0.0.1");
    policy =
        new Policy(
            List.of(
                allow("direct", Lane.DIRECT, api("/v1/**")),
                allow("secure", Lane.SECURE, api("/v1/charges")),
                allow("proxy", Lane.PROXY, vtex("/pay/*/proxy")),
                allow("tokens", Lane.PROXY, vtex("/pay/*/tokens")),
                allow("callback", Lane.CALLBACK, vtex("/pay/*/callback"))));
  }

  @AfterEach
  void closeAll() throws Exception {
    Collections.reverse(opened);
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  /** Built at its first use, with the fields as the test has set them. */
  HttpEgress egress() {
    if (egress == null) {
      EgressSettings settings =
          new EgressSettings(
              List.of(),
              budget,
              breaker,
              bulkhead,
              new EgressSettings.GatewayCredentials(new Secret("psp-key"), new Secret("psp-token")),
              outboundProxy,
              Map.of());
      Audit audit =
          event -> {
            audited.add(event);
            return disk;
          };
      egress =
          keep(
              new HttpEgress(
                  settings,
                  new ClientTls(List.of(AUTHORITY.certificate()), clientCertificates::get),
                  declaredAcquirers,
                  () -> policy,
                  audit,
                  (alert, message) -> alerts.add(alert),
                  registries,
                  clock,
                  new NetworkHooks(this::lookUp, channel -> channel.pipeline().addFirst(fence))));
    }
    return egress;
  }

  <T extends AutoCloseable> T keep(T closeable) {
    opened.add(closeable);
    return closeable;
  }

  Peer peer(SslContextBuilder tls) {
    Peer peer = keep(new Peer(tls));
    fence.ownPorts.add(peer.port());
    return peer;
  }

  void resolve(String host, String... addresses) {
    names.put(host, () -> List.of(addresses));
  }

  static Entry allow(String id, Lane lane, String url) {
    return Entry.allow(id, lane, url, METHODS, "127.0.0.1");
  }

  void add(Entry entry) {
    policy =
        new Policy(
            Stream.concat(
                    policy.entries().stream().filter(old -> !old.id().equals(entry.id())),
                    Stream.of(entry))
                .toList());
  }

  static Account account(String acquirer, String tokenUrl, String secret) {
    return new Account(
        new Acquirer(acquirer, new BareAdapter(tokenUrl), false),
        new Credentials(Map.of("id", new Secret("10001"), "secret", new Secret(secret))));
  }

  String api(String path) {
    return acquirer.url("api.acquirer.test", path);
  }

  String vtex(String path) {
    return gateway.url("store.gateway.test", path);
  }

  SecureProxy secureProxy() {
    return new SecureProxy(
        new Secret(vtex("/pay/hidden/proxy?hash=h1")),
        new Secret(vtex("/pay/hidden/tokens?hash=h2")));
  }

  SecureCall chargeCall() {
    return new SecureCall(api("/v1/charges"), Body.json(Body.object().put("cents", 100)))
        .card("/pan", NUMBER);
  }

  Exchange charge() {
    return Exchange.send(chargeCall(), EgressRig::read);
  }

  Exchange refund() {
    return command(api("/v1/refunds"));
  }

  static Exchange command(String url) {
    return Exchange.send(
        DirectCall.command("POST", url).body(Body.json(Body.object().put("cents", 100))),
        EgressRig::read);
  }

  Exchange lookUp() {
    return Exchange.send(
        DirectCall.query("GET", api("/v1/charges/7?expand=private")), EgressRig::read);
  }

  static Outcome read(Reply reply) {
    if (reply.isSuccess()) {
      return new Outcome.Approved(Receipt.NONE);
    }
    return reply.status() == 402
        ? new Outcome.Declined("51", "No funds")
        : Outcomes.unrecognized(reply, Lane.DIRECT);
  }

  Mono<Egress.Result> start(Account as, Exchange exchange) {
    return egress().run(callAs(as), () -> exchange);
  }

  OutboundCall callAs(Account as) {
    return new OutboundCall("store", "P1", "test", as, secureProxy());
  }

  Outcome run(Exchange exchange) {
    return run(account, exchange);
  }

  Outcome run(Account as, Exchange exchange) {
    return start(as, exchange).block(PATIENCE).outcome();
  }

  List<AuditEvent.Call> decisions() {
    return audited.stream()
        .filter(AuditEvent.Call.class::isInstance)
        .map(AuditEvent.Call.class::cast)
        .toList();
  }

  static void assertApproved(Outcome outcome) {
    assertThat(outcome).isInstanceOf(Outcome.Approved.class);
  }

  static void assertNotSent(Outcome outcome, Outcome.Cause cause, String reason) {
    assertThat(outcome)
        .isInstanceOfSatisfying(
            Outcome.NotSent.class,
            notSent -> {
              assertThat(notSent.reason()).contains(reason);
              assertThat(notSent.cause()).isEqualTo(cause);
            });
  }

  static void assertUnknown(Outcome outcome, String reason) {
    assertThat(outcome)
        .isInstanceOfSatisfying(
            Outcome.Unknown.class, unknown -> assertThat(unknown.reason()).contains(reason));
  }

  static void eventually(ThrowingRunnable assertion) {
    await().atMost(PATIENCE).pollInterval(Duration.ofMillis(10)).untilAsserted(assertion);
  }

  private CompletableFuture<List<InetAddress>> lookUp(String host) {
    Supplier<List<String>> known = names.get(host);
    return known == null
        ? CompletableFuture.failedFuture(new UnknownHostException(host))
        : CompletableFuture.completedFuture(
            known.get().stream().map(InetAddresses::forString).toList());
  }
}
