package io.cardlane.serve.warmup;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.FreePort;
import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditFilter;
import io.cardlane.cli.Main;
import io.cardlane.config.Settings;
import io.cardlane.e2e.ServeProcess;
import io.cardlane.e2e.Stage;
import io.cardlane.ledger.Ledger;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.wire.WireRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WarmUpTest {
  @AutoClose private final Sandbox sandbox = Sandbox.start();
  @TempDir Path folder;

  @Test
  void everyMadeUpPaymentGoesTheWholeWay() {
    SandboxDeployment deployment = sandbox.deployment(folder);
    deployment.section("budgets").put("create", "60s").put("call", "80s");
    Settings settings = Settings.read(deployment.write());

    assertThat(WarmUp.run(settings.payment(), settings.server().manifest()))
        .isEqualTo(WarmUp.PAYMENTS);
  }

  @Test
  void aNewNodeWarmsUpAndLeavesNoTraceInItsLedgerItsMetricsOrSecureProxy() throws IOException {
    List<WireRequest> atProxy = new CopyOnWriteArrayList<>();
    sandbox.proxy().watch((paymentId, call) -> atProxy.add(call));
    SandboxDeployment deployment = sandbox.deployment(folder);
    int adminPort = FreePort.next();
    deployment.section("admin").put("port", adminPort);
    deployment.section("log").put("level", "debug");

    try (ServeProcess serve = new ServeProcess(folder, deployment)) {
      serve.start(Main.class, sandbox.connect("http://127.0.0.1:" + serve.port()));
      Stage.eventually(() -> assertThat(serve.log()).contains("Warmed up on ", " is ready "));

      WireRequest scrape =
          new WireRequest("GET", "http://127.0.0.1:" + adminPort + "/metrics", Map.of(), "");
      assertThat(sandbox.loopback().client().send(scrape, Stage.PATIENCE).block().body())
          .contains("cardlane_ledger_up 1")
          .doesNotContain("warm-up")
          .doesNotContainPattern("route=\"create\"[^}]*} [1-9]");
      serve.stop().join();
    }

    List<AuditEvent> audited = new ArrayList<>();
    try (Ledger ledger =
        Ledger.attach(Settings.read(deployment.write()).store(), Clock.systemUTC())) {
      assertThat(ledger.payments().newest(1).block()).isEmpty();
      ledger.auditLog().list(AuditFilter.ALL, record -> audited.add(record.event()));
    }
    assertThat(audited).isNotEmpty().noneMatch(event -> event.toString().contains("warm-up"));
    assertThat(atProxy).isEmpty();
  }
}
