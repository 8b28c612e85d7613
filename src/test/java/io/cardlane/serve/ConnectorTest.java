package io.cardlane.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.awaitility.Awaitility.await;

import io.cardlane.CapturedLog;
import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.certs.Trust;
import io.cardlane.cli.Run;
import io.cardlane.config.LogSettings;
import io.cardlane.config.Settings;
import io.cardlane.ledger.StoreKey;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.serve.logs.Logging;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Sinks;

class ConnectorTest {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static Sandbox sandbox;

  @TempDir Path folder;
  private SandboxDeployment deployment;

  @BeforeAll
  static void startSandbox() {
    sandbox = Sandbox.start();
  }

  @AfterAll
  static void stopSandbox() {
    sandbox.close();
  }

  @BeforeEach
  void describeDeployment() {
    deployment = sandbox.deployment(folder);
    deployment.section("budgets").put("create", "60s").put("call", "80s");
  }

  private Connector start() {
    return Connector.start(Settings.read(deployment.write()));
  }

  private Run serve() {
    try {
      return Run.of("serve", "--config", deployment.write());
    } finally {
      Logging.apply(new LogSettings(LogSettings.Level.WARN, LogSettings.Format.TEXT));
    }
  }

  private static HttpResponse<String> get(HttpClient client, String url)
      throws IOException, InterruptedException {
    return client.send(
        HttpRequest.newBuilder(URI.create(url)).timeout(PATIENCE).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void healthAndMetricsAreOnTheAdminPortAlone() throws Exception {
    try (Connector connector = start()) {
      assertThat(get(HTTP, connector.adminUrl() + "/health/live").statusCode()).isEqualTo(200);
      assertThat(get(HTTP, connector.adminUrl() + "/health/ready?probe=1").body())
          .isEqualTo("{\"status\":\"ready\"}");
      assertThat(get(HTTP, connector.adminUrl() + "/metrics").body())
          .contains(
              "cardlane_alerts_total{code=\"chargeback\"} 0",
              "cardlane_ledger_up 1",
              "jvm_memory_used_bytes");
      for (String path : List.of("/health/live", "/health/ready", "/metrics")) {
        assertThat(get(HTTP, connector.url() + path).statusCode()).isEqualTo(404);
      }
    }
  }

  @Test
  void aShutdownAnswersTheCallInFlightAndTheNextStartRemembersIt() throws Exception {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    Sinks.Empty<Void> release = Sinks.empty();
    sandbox
        .faults()
        .next(
            purchase.paymentId(),
            CallKind.AUTHORIZE,
            Fault.until(Fault.When.AFTER, release.asMono()));
    CompletableFuture<WireResponse> answer;
    try (Connector connector = start()) {
      String ready = connector.adminUrl() + "/health/ready";
      answer = sandbox.connect(connector.url()).waiting(PATIENCE).create(purchase).toFuture();
      await().atMost(PATIENCE).until(() -> sandbox.books(purchase.paymentId()).charges() == 1);

      new Thread(connector::close).start();
      await().atMost(PATIENCE).until(() -> get(HTTP, ready).statusCode() == 503);
      assertThat(get(HTTP, ready).body()).contains("stopping");
      release.tryEmitEmpty();
    }

    assertThat(answer.get().text("status")).isEqualTo("approved");
    try (Connector again = start()) {
      assertThat(sandbox.connect(again.url()).create(purchase).block(PATIENCE).json())
          .isEqualTo(answer.get().json());
    }
    assertThat(sandbox.faults().calls(purchase.paymentId(), CallKind.AUTHORIZE)).isOne();
  }

  @Test
  void aShutdownStoresAReplyThatComesAfterTheGatewayWasAnswered() throws Exception {
    deployment.section("budgets").put("create", "500ms");
    deployment.section("recovery").put("interval", "1h");
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    Sinks.Empty<Void> release = Sinks.empty();
    sandbox
        .faults()
        .next(
            purchase.paymentId(),
            CallKind.AUTHORIZE,
            Fault.until(Fault.When.AFTER, release.asMono()));
    try (Connector connector = start()) {
      String manifest = connector.url() + "/manifest";
      await()
          .atMost(PATIENCE)
          .until(
              () -> {
                sandbox.connect(connector.url()).create(purchase).block(PATIENCE);
                return sandbox.books(purchase.paymentId()).charges() == 1;
              });

      new Thread(connector::close).start();
      await()
          .atMost(PATIENCE)
          .untilAsserted(() -> assertThatIOException().isThrownBy(() -> get(HTTP, manifest)));
      release.tryEmitEmpty();
    }

    deployment.section("budgets").put("create", "60s");
    try (Connector again = start()) {
      assertThat(sandbox.connect(again.url()).create(purchase).block(PATIENCE).text("status"))
          .isEqualTo("approved");
    }
    assertThat(sandbox.faults().calls(purchase.paymentId(), CallKind.LOOK_UP)).isZero();
  }

  @Test
  void aDrainingNodeIsUnreadyButTakesPaymentsAndEndsEachConnection() throws Exception {
    deployment.section("server").put("drainDelay", "8s");
    try (Connector connector = start()) {
      CompletableFuture<Void> drained = CompletableFuture.runAsync(connector::drainAndClose);
      String readiness = connector.adminUrl() + "/actuator/health/readiness";
      await().atMost(PATIENCE).until(() -> get(HTTP, readiness).statusCode() == 503);

      Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
      assertThat(sandbox.connect(connector.url()).create(purchase).block(PATIENCE).text("status"))
          .isEqualTo("approved");
      assertThat(get(HTTP, connector.url() + "/manifest").headers().firstValue("Connection"))
          .contains("close");
      assertThat(get(HTTP, connector.adminUrl() + "/actuator/health/liveness").statusCode())
          .isEqualTo(200);
      drained.join();
      assertThatIOException().isThrownBy(() -> get(HTTP, connector.url() + "/manifest"));
    }
  }

  @Test
  void aStoresWrongTokenIsLoggedOnceAndNothingThatWasSentIs() {
    CapturedLog log = new CapturedLog();
    try (log;
        Connector connector = start()) {
      for (int i = 0; i < 3; i++) {
        Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
        sandbox
            .gateway()
            .connect(connector.url(), Sandbox.MERCHANT_TOKEN, Sandbox.MERCHANT)
            .create(purchase)
            .block(PATIENCE);
        sandbox
            .gateway()
            .connect(connector.url(), Sandbox.MERCHANT, "last-years-token")
            .create(purchase)
            .block(PATIENCE);
      }
    }

    assertThat(log.text().lines().filter(line -> line.contains("Refused a request")))
        .satisfiesExactly(
            swapped -> assertThat(swapped).contains("no merchant's", "from=127.0.0.1"),
            stale -> assertThat(stale).contains("wrong AppToken", "merchant=" + Sandbox.MERCHANT));
    assertThat(log.text()).doesNotContain(Sandbox.MERCHANT_TOKEN, "last-years-token");
  }

  @Test
  void aRenewedCertificateIsServedWithoutARestart() throws Exception {
    DevAuthority authority = DevAuthority.create();
    Identity first = authority.server("127.0.0.1");
    Identity renewed = authority.server("127.0.0.1");
    first.write(folder.resolve("server.pem"), folder.resolve("server.key"));
    for (String port : List.of("server", "admin")) {
      deployment
          .section(port)
          .putObject("tls")
          .put("certificate", "../server.pem")
          .put("key", "../server.key");
    }
    try (Connector connector = start()) {
      assertThat(served(authority, connector.url() + "/manifest")).isEqualTo(first.certificate());
      assertThat(served(authority, connector.adminUrl() + "/health/live"))
          .isEqualTo(first.certificate());

      Files.delete(folder.resolve("server.pem"));
      Files.delete(folder.resolve("server.key"));
      renewed.write(folder.resolve("server.pem"), folder.resolve("server.key"));

      await()
          .atMost(PATIENCE)
          .pollInterval(Duration.ofMillis(500))
          .until(
              () ->
                  served(authority, connector.url() + "/manifest").equals(renewed.certificate())
                      && served(authority, connector.adminUrl() + "/health/live")
                          .equals(renewed.certificate()));
    }
  }

  @Test
  void theExpiryOfEachIdentityIsAMetric() throws Exception {
    Identity identity = DevAuthority.create().server("127.0.0.1");
    identity.write(folder.resolve("server.pem"), folder.resolve("server.key"));
    deployment
        .withPix()
        .section("server")
        .putObject("tls")
        .put("certificate", "../server.pem")
        .put("key", "../server.key");
    double expiry = (double) identity.certificate().getNotAfter().toInstant().getEpochSecond();

    try (Connector connector = start()) {
      assertThat(get(HTTP, connector.adminUrl() + "/metrics").body())
          .contains(
              "cardlane_certificate_expiry_seconds{use=\"server.tls\"} " + expiry,
              "cardlane_certificate_expiry_seconds{use=\"acquirers.pix-sandbox.clientCertificate\"}");
    }
  }

  /** A new client each time, so that no session is resumed. */
  private static Certificate served(DevAuthority authority, String url)
      throws GeneralSecurityException, IOException, InterruptedException {
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, new TrustManager[] {Trust.only(List.of(authority.certificate()))}, null);
    HttpResponse<String> response = get(HttpClient.newBuilder().sslContext(tls).build(), url);
    assertThat(response.statusCode()).isEqualTo(200);
    return response.sslSession().orElseThrow().getPeerCertificates()[0];
  }

  @Test
  void aMissingAllowlistEntryIsPrintedAndNoLedgerIsMade() {
    deployment
        .allowlist()
        .withArrayProperty("allow")
        .removeIf(entry -> entry.get("lane").asText().equals("secure"));

    Run run = serve();

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("lane: secure", sandbox.rede().apiUrl() + "/v2/transactions");
    assertThat(folder.resolve("data")).isEmptyDirectory();
  }

  @Test
  void anAllowlistThatDoesNotParseStopsTheStart() throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("allowlist")).resolve("broken.yaml"),
        "version: 1\nallow: [");

    Run run = serve();

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("broken.yaml:2");
  }

  @Test
  void anotherStoreKeyStopsTheStart() {
    start().close();
    deployment.section("store").put("key", StoreKey.generate().base64().reveal());

    Run run = serve();

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("key").doesNotContain("Exception");
  }

  @Test
  void aMissingCertificateIsNamed() {
    deployment.section("server").putObject("tls").put("certificate", "none.pem");

    Run run = serve();

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("none.pem").doesNotContain("Exception");
  }

  @ParameterizedTest
  @ValueSource(strings = {"server", "admin"})
  void aPortInUseIsNamedAndTheFailedStartLetsGoOfTheLedger(String section) throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      deployment.section(section).put("port", taken.getLocalPort());

      Run run = serve();

      assertThat(run.exit()).isEqualTo(1);
      assertThat(run.err())
          .contains("127.0.0.1:" + taken.getLocalPort(), "in use", section + ".port");
    }
    deployment.section(section).put("port", 0);
    assertThatNoException().isThrownBy(() -> start().close());
  }
}
