package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.cli.Main;
import io.cardlane.config.Settings;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.serve.Connector;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/**
 * The sandbox with a real connector in this JVM, as {@code serve} wires it. Share one per class.
 */
public final class Stage implements AutoCloseable {
  public static final Duration PATIENCE = Duration.ofSeconds(60);

  public final Sandbox sandbox = Sandbox.start();
  public final Path config;
  public final Connector connector;
  public final GatewayClient gateway;

  public record Run(int exitCode, String out, String err) {}

  public Stage(Path folder, BiConsumer<Sandbox, SandboxDeployment> customize) {
    this(folder, customize, settings -> settings);
  }

  /**
   * @param adjust changes what a settings file cannot say
   */
  public Stage(
      Path folder,
      BiConsumer<Sandbox, SandboxDeployment> customize,
      UnaryOperator<Settings> adjust) {
    SandboxDeployment deployment = sandbox.deployment(folder);
    deployment.section("recovery").put("interval", "200ms");
    customize.accept(sandbox, deployment);
    config = deployment.write();
    connector = Connector.start(adjust.apply(Settings.read(config)));
    gateway = sandbox.connect(url());
  }

  public static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .untilAsserted(assertion);
  }

  public String url() {
    return "http://127.0.0.1:" + connector.port();
  }

  public Purchase card(String reais) {
    return sandbox.gateway().card(TestCard.VISA, reais);
  }

  public WireResponse create(Purchase purchase) {
    return gateway.create(purchase).block();
  }

  /** Waits for the payment's first callback, and gives its body. */
  public JsonNode callback(Purchase purchase) {
    eventually(() -> assertThat(sandbox.gateway().callbacks(purchase.paymentId())).isNotEmpty());
    return sandbox.gateway().callbacks(purchase.paymentId()).get(0).json();
  }

  public WireResponse admin(String path) {
    WireRequest request =
        new WireRequest("GET", "http://127.0.0.1:" + connector.adminPort() + path, Map.of(), "");
    return sandbox.loopback().client().send(request, PATIENCE).block();
  }

  /** Runs a command on this connector's settings. */
  public Run cli(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] all =
        Stream.concat(Stream.of(arguments), Stream.of("--config", config.toString()))
            .toArray(String[]::new);
    int exitCode = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), all);
    return new Run(exitCode, out.toString(), err.toString());
  }

  @Override
  public void close() {
    try (sandbox) {
      connector.close();
    }
  }
}
