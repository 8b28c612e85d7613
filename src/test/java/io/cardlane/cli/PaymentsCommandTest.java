package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.config.Settings;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.Connector;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaymentsCommandTest {
  @TempDir Path folder;

  @Test
  void anOperatorFindsAnUnknownPaymentAndResolvesItBesideARunningConnector() {
    try (Sandbox sandbox = Sandbox.start()) {
      var deployment = sandbox.deployment(folder);
      deployment.section("recovery").put("interval", "10m");
      String config = deployment.write().toString();
      try (Connector connector = Connector.start(Settings.read(Path.of(config)))) {
        var purchase = sandbox.gateway().card(TestCard.VISA, "31.90").with("orderId", "order-7");
        String id = purchase.paymentId();
        sandbox.faults().next(id, CallKind.AUTHORIZE, Fault.reset(When.AFTER));
        sandbox.connect(connector.url()).create(purchase).block();

        await()
            .atMost(Duration.ofSeconds(30))
            .untilAsserted(
                () ->
                    assertThat(Run.of("payments", "list", "-c", config).out())
                        .contains(id, "31.90 BRL", "unknown"));
        assertThat(Run.of("payments", "show", "order-7", "-c", config).out())
            .contains(id, "authorize", "secure");
        assertThat(Run.of("payments", "show", "nothing", "-c", config).exit()).isEqualTo(1);
        Run withoutId =
            Run.of("payments", "resolve", id, "--as", "approved", "--reason", "Seen", "-c", config);
        assertThat(withoutId.exit()).isEqualTo(2);
        assertThat(withoutId.err()).contains("acquirer's id");

        Run resolved =
            Run.of(
                "payments",
                "resolve",
                id,
                "--as",
                "approved",
                "--acquirer-id",
                "77",
                "--reason",
                "Seen in the \u001b[2Jportal",
                "-c",
                config);

        assertThat(resolved.out()).contains("approved", "Seen in the").doesNotContain("\u001b");
        assertThat(Run.of("payments", "list", "--json", "-c", config).out().strip())
            .isEqualTo("[ ]");
        assertThat(Run.of("payments", "list", "--all", "--json", "-c", config).out())
            .contains("\"acquirerId\" : \"77\"");
        await()
            .atMost(Duration.ofSeconds(30))
            .until(() -> !sandbox.gateway().callbacks(id).isEmpty());
      }
    }
  }
}
