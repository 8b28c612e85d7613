package io.cardlane.e2e;

import static io.cardlane.e2e.Stage.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.cli.Main;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.PixSimulator;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.RedeSimulator;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** One life of a real process, over HTTPS, at debug level and under BlockHound. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RealProcessTest {
  private static final List<String> SECRETS = new ArrayList<>();
  private static final List<WireResponse> ANSWERS = new ArrayList<>();
  private static Path folder;
  private static Sandbox sandbox;
  private static ServeProcess serve;
  private static String url;
  private static GatewayClient gateway;

  @BeforeAll
  static void start(@TempDir Path temporary) throws IOException {
    folder = temporary;
    sandbox = Sandbox.start();
    SandboxDeployment deployment = sandbox.deployment(folder).withPix();
    sandbox
        .loopback()
        .authority()
        .server("127.0.0.1")
        .write(folder.resolve("tls.pem"), folder.resolve("tls.key"));
    deployment
        .section("server")
        .putObject("tls")
        .put("certificate", "../tls.pem")
        .put("key", "../tls.key");
    deployment.section("log").put("level", "debug");
    deployment.section("recovery").put("interval", "200ms");
    deployment
        .section("passthrough")
        .putArray("routes")
        .addObject()
        .put("acquirer", SandboxDeployment.CARD_ACQUIRER)
        .putArray("methods")
        .add("cards");
    SECRETS.addAll(
        List.of(
            "#vtex#",
            TestCard.VISA.number(),
            TestCard.DECLINED.number(),
            "MARIA SOUZA",
            "maria.souza",
            "12345678909",
            "planted",
            Sandbox.MERCHANT_TOKEN,
            GatewaySimulator.APP_TOKEN,
            RedeSimulator.CLIENT_SECRET,
            PixSimulator.CLIENT_SECRET,
            deployment.adminToken(),
            deployment.settings().at("/store/key").asText()));
    serve = new ServeProcess(folder, deployment);
    url = "https://127.0.0.1:" + serve.port();
    gateway = sandbox.connect(url);
    sandbox.pix().sendWebhooksTo(() -> SandboxDeployment.pixWebhookUrl(url));
    serve.start(WatchedMain.class, gateway);
  }

  @AfterAll
  static void stop() {
    serve.close();
    sandbox.close();
  }

  @Test
  @Order(1)
  void successesAndFailuresBlockNoEventLoopAndLeaveNoSecretBehind() throws IOException {
    Fault noteBearer =
        (request, act) -> {
          SECRETS.add(request.header("Authorization").replace("Bearer ", ""));
          return act;
        };
    for (Fault fault :
        List.of(
            noteBearer,
            Fault.echoCard(),
            Fault.garbled(When.AFTER),
            Fault.reset(When.AFTER),
            Fault.serverError(When.AFTER))) {
      Purchase purchase = planted(TestCard.VISA);
      sandbox.faults().next(purchase.paymentId(), CallKind.AUTHORIZE, fault);
      sandbox.faults().next(purchase.paymentId(), CallKind.REFUND, fault);
      eventually(
          () -> assertThat(hear(gateway.create(purchase)).text("status")).isEqualTo("approved"));
      eventually(
          () -> assertThat(hear(gateway.settle(purchase, "s1", "10.00")).status()).isEqualTo(200));
      eventually(
          () -> assertThat(hear(gateway.refund(purchase, "r1", "4.00")).status()).isEqualTo(200));
    }
    Purchase declined = planted(TestCard.DECLINED);
    sandbox.faults().next(declined.paymentId(), CallKind.AUTHORIZE, Fault.echoCard());
    assertThat(hear(gateway.create(declined)).text("status")).isEqualTo("denied");
    driveRefusals();
    driveOtherRoutes();

    assertThat(serve.log()).contains(WatchedMain.PROOF).doesNotContain(WatchedMain.REPORT);
  }

  @Test
  @Order(2)
  void theSameCreateGetsTheSameAnswerAfterAKillAndNothingKeptHoldsASecret() throws IOException {
    Purchase purchase = planted(TestCard.VISA);
    eventually(
        () -> assertThat(hear(gateway.create(purchase)).text("status")).isEqualTo("approved"));
    WireResponse before = hear(gateway.create(purchase));

    serve.kill();

    StringBuilder kept = new StringBuilder(serve.log()).append(ANSWERS);
    try (Stream<Path> files = Files.list(folder.resolve("data"))) {
      for (Path file : files.toList()) {
        kept.append(Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    assertThat(
            kept.indexOf(purchase.paymentId(), serve.log().length() + ANSWERS.toString().length()))
        .as("the store was searched")
        .isPositive();
    assertThat(SECRETS).filteredOn(secret -> kept.indexOf(secret) >= 0).isEmpty();

    serve.start(Main.class, gateway);
    assertThat(hear(gateway.create(purchase))).isEqualTo(before);
    assertThat(sandbox.faults().calls(purchase.paymentId(), CallKind.AUTHORIZE)).isEqualTo(1);
  }

  @Test
  @Order(3)
  void aCallInFlightIsFinishedOnShutdown() {
    Purchase purchase = planted(TestCard.VISA);
    Sinks.Empty<Void> release = Sinks.empty();
    sandbox
        .faults()
        .next(purchase.paymentId(), CallKind.AUTHORIZE, Fault.until(When.AFTER, release.asMono()));
    CompletableFuture<WireResponse> answer = gateway.create(purchase).toFuture();
    eventually(() -> assertThat(sandbox.books(purchase.paymentId()).charges()).isEqualTo(1));

    CompletableFuture<Process> exit = serve.stop();
    eventually(
        () ->
            assertThatThrownBy(() -> new Line(serve.port()).close())
                .isInstanceOf(IOException.class));
    release.tryEmitEmpty();

    assertThat(answer.join().text("status")).isEqualTo("approved");
    assertThat(exit).succeedsWithin(Stage.PATIENCE);
  }

  private static void driveRefusals() {
    Purchase raw = planted(TestCard.VISA);
    raw.request().withObjectProperty("card").put("numberToken", TestCard.VISA.number());
    assertThat(hear(gateway.create(raw)).status()).isEqualTo(400);
    assertThat(
            hear(gateway.create(
                    planted(TestCard.VISA)
                        .with("secureProxyUrl", sandbox.proxy().url() + "/planted?hash=planted")))
                .status())
        .isEqualTo(400);
    assertThat(
            hear(sandbox.gateway().connect(url, Sandbox.MERCHANT, "planted-token").create(raw))
                .status())
        .isEqualTo(401);
    Map<String, String> headers =
        Map.of(
            "X-VTEX-API-AppKey", Sandbox.MERCHANT, "X-VTEX-API-AppToken", Sandbox.MERCHANT_TOKEN);
    WireRequest malformed =
        new WireRequest(
            "POST", url + "/payments", headers, "{\"number\": x" + TestCard.VISA.number() + "}");
    assertThat(hear(sandbox.loopback().client().send(malformed, Stage.PATIENCE)).status())
        .isEqualTo(400);
  }

  private static void driveOtherRoutes() {
    Purchase pix = sandbox.gateway().pix("9.90");
    eventually(() -> assertThat(hear(gateway.create(pix)).body()).contains("qrCodeBase64Image"));
    sandbox.pix().pay(pix.paymentId()).block();
    eventually(() -> assertThat(sandbox.gateway().callbacks(pix.paymentId())).isNotEmpty());
    assertThat(hear(gateway.inbound(pix, "hook", "planted")).status()).isEqualTo(200);

    sandbox.rede().oauth().register("777", "planted-passthrough-secret");
    GatewayClient undeclared = sandbox.gateway().connect(url, "777", "planted-passthrough-secret");
    Purchase passed = planted(TestCard.VISA);
    eventually(
        () -> assertThat(hear(undeclared.create(passed)).text("status")).isEqualTo("approved"));
    assertThat(hear(undeclared.cancel(passed, "c1")).status()).isEqualTo(200);

    JsonNode opening =
        WireResponse.object()
            .put("applicationId", "vtex")
            .put("returnUrl", "https://a.myvtex.com/planted");
    String token = hear(gateway.post("/authorization/token", opening)).text("token");
    assertThat(hear(gateway.get("/authorization/redirect?token=" + token)).status()).isEqualTo(200);
    assertThat(
            hear(gateway.get(
                    "/authorization/credentials?applicationId=vtex&authorizationCode=planted"))
                .status())
        .isEqualTo(401);
    assertThat(hear(gateway.get("/return/UNKNOWN")).status()).isEqualTo(404);
  }

  private static Purchase planted(TestCard card) {
    Purchase purchase =
        sandbox
            .gateway()
            .card(card, "10.00")
            .with("merchantSettings", List.of(Map.of("name", "Key", "value", "planted-setting")));
    for (String field : List.of("secureProxyUrl", "callbackUrl")) {
      String secret = purchase.request().path(field).asText();
      SECRETS.add(secret.substring(secret.lastIndexOf('=') + 1));
    }
    return purchase;
  }

  private static WireResponse hear(Mono<WireResponse> call) {
    WireResponse answer = call.block();
    ANSWERS.add(answer);
    return answer;
  }
}
