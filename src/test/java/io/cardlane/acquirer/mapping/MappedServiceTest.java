package io.cardlane.acquirer.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.config.Settings;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.Connector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mapped acquirers behind a running connector, with the sandbox on the other side. */
class MappedServiceTest {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final String PIX =
      """
      version: 1
      urls: {api: {}, token: {}}
      supports: {methods: [Pix], currencies: [BRL]}
      credentials: {clientId: account, clientSecret: secret, pixKey: setting}
      auth: {oauth: {client: $credentials.clientId, secret: $credentials.clientSecret}}
      authorize:
        request: PUT /cob/{$reference}{$reference}
        json:
          calendario: {expiracao: $expiresAt.inSeconds}
          valor: {original: $amount.text}
          chave: $credentials.pixKey
        read: {id: .txid}
        replies:
          - {pending: .status == "ATIVA", pix: .pixCopiaECola}
      lookUp:
        request: GET /cob/{$reference}{$reference}
        read: {id: .txid, majorAmount: .valor.original, captured: true}
        replies:
          - approved: .status == "CONCLUIDA"
          - pending: .status == "ATIVA"
      """;

  private static Sandbox sandbox;
  private static Connector connector;
  private static GatewayClient gateway;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    sandbox = Sandbox.start();
    SandboxDeployment deployment = sandbox.deployment(folder).withPix();
    map(deployment, SandboxDeployment.CARD_ACQUIRER, Path.of("docs/examples/rede.yaml"));
    map(
        deployment,
        SandboxDeployment.PIX_ACQUIRER,
        Files.writeString(folder.resolve("pix.yaml"), PIX));
    deployment.section("recovery").put("interval", "200ms");
    deployment.section("breaker").put("window", 4).put("failureRate", 100).put("openFor", "10m");
    connector = Connector.start(Settings.read(deployment.write()));
    gateway = sandbox.connect(connector.url());
  }

  @AfterAll
  static void stop() {
    connector.close();
    sandbox.close();
  }

  @Test
  void lostRepliesAreRecoveredWithNothingSentTwiceAndThenAFailingLaneIsCutOff() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    String id = purchase.paymentId();
    sandbox.faults().next(id, CallKind.AUTHORIZE, Fault.garbled(Fault.When.AFTER));
    sandbox.faults().next(id, CallKind.REFUND, Fault.reset(Fault.When.AFTER));

    await()
        .atMost(PATIENCE)
        .until(() -> gateway.create(purchase).block().text("status").equals("approved"));
    await()
        .atMost(PATIENCE)
        .until(() -> gateway.settle(purchase, "s1", "100.00").block().status() == 200);
    await()
        .atMost(PATIENCE)
        .until(() -> gateway.refund(purchase, "r1", "30.00").block().status() == 200);

    assertThat(sandbox.books(id)).isEqualTo(new Books(1, 0, 10_000, 3000, 0));
    assertThat(sandbox.faults().calls(id, CallKind.AUTHORIZE)).isOne();

    sandbox.faults().always(CallKind.AUTHORIZE, Fault.serverError(Fault.When.BEFORE));
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                gateway
                    .create(sandbox.gateway().card(TestCard.VISA, "1.00"))
                    .block()
                    .text("code")
                    .equals("acquirer-unavailable"));
    sandbox.faults().clear();
    await()
        .atMost(PATIENCE)
        .until(() -> gateway.refund(purchase, "r2", "20.00").block().status() == 200);
  }

  @Test
  void aPixChargeOverMutualTlsIsShownThenPaidAndCalledBack() {
    Purchase purchase = sandbox.gateway().pix("9.90");

    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () ->
                assertThat(
                        gateway
                            .create(purchase)
                            .block()
                            .json()
                            .at("/paymentAppData/payload")
                            .asText())
                    .contains("000201", "qrCodeBase64Image"));
    assertThat(sandbox.pix().pay(purchase.paymentId()).block()).isTrue();

    await()
        .atMost(PATIENCE)
        .until(() -> !sandbox.gateway().callbacks(purchase.paymentId()).isEmpty());
    assertThat(gateway.create(purchase).block().text("status")).isEqualTo("approved");
  }

  private static void map(SandboxDeployment deployment, String acquirer, Path file) {
    deployment
        .section("acquirers")
        .withObjectProperty(acquirer)
        .put("adapter", "mapping")
        .put("mapping", file.toAbsolutePath().toString())
        .remove("options");
  }
}
