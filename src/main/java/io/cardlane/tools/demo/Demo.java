package io.cardlane.tools.demo;

import io.cardlane.config.Settings;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.payment.PaymentView;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.serve.Connector;
import java.nio.file.Path;
import java.time.Duration;
import reactor.core.publisher.Mono;

/**
 * The sandbox and a connector, started as {@code serve} starts one, from files in a temporary
 * folder.
 */
public final class Demo implements AutoCloseable {
  /**
   * Short, so that a slow acquirer's payment is answered, and then recovered, while one watches.
   */
  static final Duration BUDGET = Duration.ofSeconds(3);

  /** A second store, whose settles the Gateway passes on part by part. */
  static final String PARTIAL_MERCHANT = "livraria-partial";

  private final Teardown teardown;
  private final Sandbox sandbox;
  private final Path config;
  private final String adminToken;
  private final Connector connector;

  private Demo(Teardown teardown) {
    this.teardown = teardown;
    Path folder = teardown.closing(ScratchFolder.create("cardlane-demo-")).path();
    sandbox = teardown.closing(Sandbox.start());
    SandboxDeployment deployment = sandbox.deployment(folder).withPix();
    deployment.addMerchant(PARTIAL_MERCHANT).put("gatewayMode", "partial");
    String budget = BUDGET.toSeconds() + "s";
    deployment.section("budgets").put("create", budget).put("operation", budget).put("call", "10s");
    deployment.section("recovery").put("interval", "1s").put("absentAfter", "10s");
    deployment.section("breaker").put("openFor", "3s");
    config = deployment.write();
    adminToken = deployment.adminToken();
    connector = teardown.closing(Connector.start(Settings.read(config)));
    sandbox.pix().sendWebhooksTo(() -> SandboxDeployment.pixWebhookUrl(connectorUrl()));
  }

  public static Demo start() {
    Teardown teardown = new Teardown();
    try {
      return new Demo(teardown);
    } catch (RuntimeException failure) {
      teardown.run();
      throw failure;
    }
  }

  /** Starts the shop page on a free loopback port, and gives its address. */
  public String openShop() {
    return teardown.closing(new ShopServer(teardown.closing(new Shop(this)), consoleUrl())).url();
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  public GatewayClient gateway() {
    return sandbox.connect(connectorUrl());
  }

  /** The settings file, for commands that take {@code --config}. */
  public Path config() {
    return config;
  }

  public String connectorUrl() {
    return connector.url();
  }

  public String consoleUrl() {
    return connector.adminUrl();
  }

  public String adminToken() {
    return adminToken;
  }

  /** The payment as the operator sees it; empty if the connector has not stored it. */
  public Mono<PaymentView> view(Purchase purchase) {
    return connector.desk().show(new PaymentKey(Sandbox.MERCHANT, purchase.paymentId()));
  }

  @Override
  public void close() {
    teardown.run();
  }
}
