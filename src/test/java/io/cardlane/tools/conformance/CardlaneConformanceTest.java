package io.cardlane.tools.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.FreePort;
import io.cardlane.cli.Run;
import io.cardlane.config.Settings;
import io.cardlane.model.Lane;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.serve.Connector;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CardlaneConformanceTest {
  @Test
  void cardlaneInTestSuiteModePassesEveryCase(@TempDir Path folder) {
    try (Sandbox sandbox = Sandbox.start()) {
      SandboxDeployment deployment = sandbox.deployment(folder);
      deployment
          .section("testSuite")
          .put("appKey", "suite")
          .put("appToken", "suite-token-7c41e09b52d8");
      deployment.section("recovery").put("interval", "500ms");
      int port = FreePort.next();
      deployment.allow(
          "conformance",
          Lane.CALLBACK,
          "http://127.0.0.1:"
              + port
              + "/api/pvt/payment-provider/transactions/*/payments/*/callback",
          "POST");
      try (Connector connector = Connector.start(Settings.read(deployment.write()))) {
        Run run =
            Run.of(
                "conformance",
                connector.url(),
                "--app-key",
                "suite",
                "--app-token",
                "suite-token-7c41e09b52d8",
                "--method",
                "BankInvoice,Promissories",
                "--callback-port",
                port,
                "--time-limit",
                "60s",
                "--callback-wait",
                "90s",
                "--quiet-wait",
                "5s");

        assertThat(run.out()).contains(Conformance.cases().size() + " passed, 0 failed, 0 skipped");
        assertThat(run.exit()).isZero();
        assertThat(sandbox.faults().calls(CallKind.AUTHORIZE)).isZero();
      }
    }
  }
}
