package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.config.Settings;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.Connector;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writes the sample ledger of the current format. Its name keeps it out of the usual test run. */
class SampleLedger {
  /** It protects nothing: the samples hold only the sandbox's made-up payments. */
  static final StoreKey KEY =
      StoreKey.parse(
          Base64.getEncoder().encodeToString("the key of the sample ledgers...".getBytes(UTF_8)));

  @Test
  void write(@TempDir Path folder) {
    Path sample = Path.of("src/test/resources/ledger/format-" + Schema.FORMAT + ".db");
    assertThat(sample).as("a released format's sample must stay as it is").doesNotExist();
    try (Sandbox sandbox = Sandbox.start()) {
      SandboxDeployment deployment = sandbox.deployment(folder).withPix();
      deployment.section("store").put("key", KEY.base64().reveal());
      Settings settings = Settings.read(deployment.write());
      try (Connector connector = Connector.start(settings)) {
        pay(sandbox, sandbox.connect(connector.url()));
      }
      LedgerCopy.backup(settings.store().database(), sample);
    }
  }

  /** Each payment's order id says what became of it. */
  private static void pay(Sandbox sandbox, GatewayClient gateway) {
    BiFunction<TestCard, String, Purchase> card =
        (which, order) -> sandbox.gateway().card(which, "100.00").with("orderId", order);
    Purchase refunded = card.apply(TestCard.VISA, "refunded");
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> gateway.create(refunded).block().text("status").equals("approved"));
    gateway.settle(refunded, "settle", "80.00").block();
    gateway.refund(refunded, "refund", "30.50").block();
    Purchase cancelled = card.apply(TestCard.VISA, "cancelled");
    gateway.create(cancelled).block();
    gateway.cancel(cancelled, "cancel").block();
    gateway.create(card.apply(TestCard.DECLINED, "denied")).block();
    gateway.create(sandbox.gateway().pix("9.90").with("orderId", "pending")).block();
    sandbox.faults().always(CallKind.LOOK_UP, Fault.serverError(Fault.When.BEFORE));
    sandbox.faults().next(CallKind.AUTHORIZE, Fault.garbled(Fault.When.AFTER));
    gateway.create(card.apply(TestCard.VISA, "unknown")).block();
  }
}
