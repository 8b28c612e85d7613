package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.config.AdminSettings;
import io.cardlane.config.Settings;
import io.cardlane.egress.Dialer;
import io.cardlane.egress.EgressSettings;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.protocol.Limits;
import io.cardlane.protocol.ServerSettings;
import io.cardlane.reconcile.ReconcileSettings;
import io.cardlane.review.Coverage;
import io.cardlane.sandbox.Faults;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.ProxySimulator;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.serve.Connector;
import io.cardlane.serve.tls.Certificates;
import io.cardlane.tools.demo.ScratchFolder;
import io.cardlane.tools.demo.Teardown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;

/**
 * A throwaway connector between a local Gateway and Secure Proxy. It has the deployment's adapter,
 * credentials and allowlist entries, but its own ledger and ports, and only the plan's route.
 */
final class TrialRig {
  private static final String LOOPBACK = "127.0.0.1";

  /**
   * A slower call is waited for at the wiretap; this is the wait for a result that may never come.
   */
  private static final Duration OPERATION_BUDGET = Duration.ofSeconds(2);

  private static final Duration LOOK_UP_INTERVAL = Duration.ofMillis(300);

  final Masks masks;
  final Transcript transcript;
  final GatewaySimulator gateway;
  final GatewayClient client;
  final Connector connector;
  final Wiretap wiretap;

  /** What the connector has asked of its adapter. */
  final Queue<Dialogue> dialogues = new ConcurrentLinkedQueue<>();

  private final Acquirer recorded;

  private final Settings deployment;
  private final TrialPlan plan;
  private final Path folder;
  private final String appToken = UUID.randomUUID().toString();

  /** Whatever it starts, it adds to the teardown. */
  TrialRig(Settings deployment, TrialPlan plan, Teardown teardown) throws IOException {
    this.deployment = deployment;
    this.plan = plan;
    PolicyFiles files = PolicyFiles.in(deployment.allowlist());
    Policy policy = files.enforceable();
    new Coverage(policy, List.of(plan.acquirer())).require(deployment.allowlist());

    folder = teardown.closing(ScratchFolder.create("cardlane-sandbox-")).path();
    masks = new Masks(plan.cards(), plan.route().account());
    transcript = new Transcript(masks);
    recorded =
        new Acquirer(
            plan.acquirer().name(),
            new RecordingAdapter(plan.acquirer().adapter(), dialogues::add),
            false);
    Loopback loopback = teardown.closing(new Loopback());
    loopback.authority().writeCertificate(folder.resolve("ca.pem"));
    EgressSettings egress = egress();
    Faults none = new Faults();
    Dialer dialer = teardown.closing(new Dialer(egress, Certificates.readOnce(egress)));
    ProxySimulator proxy =
        teardown.closing(
            new ProxySimulator(loopback, none, new AcquirerLink(policy, dialer, transcript)));
    // The proxy's own URL holds a secret, and says nothing.
    proxy.watch(
        (paymentId, call) ->
            transcript.request(
                Transcript.CONNECTOR,
                Transcript.PROXY,
                new WireRequest(call.method(), "secureProxyUrl", Map.of(), call.body())));
    gateway =
        teardown.closing(new GatewaySimulator(loopback, proxy, none, (paymentId, answer) -> {}));

    Settings settings =
        new Settings(
            server(),
            null,
            new AdminSettings(LOOPBACK, 0, null, null),
            StoreSettings.of(new Database.Sqlite(folder.resolve("ledger.db")), null),
            allowlist(files, proxy.url(), gateway.url()),
            List.of(recorded),
            merchants(),
            egress,
            payment(),
            new ReconcileSettings(null, 1),
            deployment.log(),
            null);
    AtomicReference<Wiretap> tap = new AtomicReference<>();
    connector =
        teardown.closing(
            Connector.start(
                settings, real -> tap.updateAndGet(unset -> new Wiretap(real, transcript))));
    wiretap = requireNonNull(tap.get());
    client =
        gateway
            .connect(connector.url(), plan.merchant(), appToken)
            .waiting(egress.callBudget().plusSeconds(30));
  }

  /** Copies of the deployment's files, and one more that allows only the two local parties. */
  private Path allowlist(PolicyFiles files, String proxyUrl, String gatewayUrl) throws IOException {
    Path copy = Files.createDirectory(folder.resolve("allowlist"));
    int number = 0;
    for (String text : files.texts().values()) {
      Files.writeString(copy.resolve(++number + ".yaml"), text);
    }
    ObjectNode local = WireResponse.object().put("version", 1);
    local.putArray("allow").add(entry(Lane.PROXY, proxyUrl)).add(entry(Lane.CALLBACK, gatewayUrl));
    Files.writeString(copy.resolve("local.yaml"), local.toString());
    return copy;
  }

  private static ObjectNode entry(Lane lane, String url) {
    ObjectNode entry =
        WireResponse.object()
            .put("id", "sandbox-pay-" + lane.label())
            .put("lane", lane.label())
            .put("url", url + "/**")
            .put("reason", "Played locally");
    entry.putArray("methods").add("GET").add("POST");
    entry.putArray("addresses").add(LOOPBACK);
    return entry;
  }

  private ServerSettings server() {
    ServerSettings own = deployment.server();
    return new ServerSettings(
        own.name(),
        own.publicUrl(),
        LOOPBACK,
        0,
        Duration.ZERO,
        Limits.DEFAULTS,
        own.manifest(),
        Map.of(),
        address -> false);
  }

  /** In this mode a partial capture leaves no hold behind at the sandbox. */
  private MerchantSettings merchants() {
    Route route =
        new Route(
            plan.route().methods(), new Account(recorded, plan.route().account().credentials()));
    MerchantSettings.Declared only =
        new MerchantSettings.Declared(
            new Merchant(plan.merchant(), List.of(route), GatewayMode.HOLD),
            new MerchantSettings.AppCredentials(plan.merchant(), new Secret(appToken)));
    return new MerchantSettings(List.of(only), List.of(), GatewayMode.TOTAL, null, List.of());
  }

  private EgressSettings egress() {
    EgressSettings own = deployment.egress();
    Map<String, IdentityFiles> certificates = new HashMap<>(own.clientCertificates());
    certificates.keySet().retainAll(Set.of(plan.acquirer().name()));
    return new EgressSettings(
        Stream.concat(own.trust().stream(), Stream.of(folder.resolve("ca.pem"))).toList(),
        own.callBudget(),
        own.breaker(),
        own.maxConcurrentCalls(),
        new EgressSettings.GatewayCredentials(
            new Secret(GatewaySimulator.APP_KEY), new Secret(GatewaySimulator.APP_TOKEN)),
        own.outboundProxy(),
        certificates);
  }

  private PaymentSettings payment() {
    PaymentSettings own = deployment.payment();
    Duration call = own.budgets().call();
    return new PaymentSettings(
        own.publicUrl(),
        new PaymentSettings.Budgets(call.plusSeconds(2), OPERATION_BUDGET, call),
        LOOK_UP_INTERVAL,
        own.absentAfter(),
        own.concurrentLookUps(),
        false,
        own.cancelUnit(),
        own.delays());
  }
}
