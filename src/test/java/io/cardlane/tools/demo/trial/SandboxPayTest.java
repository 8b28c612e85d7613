package io.cardlane.tools.demo.trial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import io.cardlane.cli.Run;
import io.cardlane.model.Lane;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.RedeSimulator;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

/** The sandbox's simulators stand in for the user's acquirer. */
class SandboxPayTest {
  private static final byte[] SHARED_SECRET = "a key for this test only".getBytes(UTF_8);

  private static Sandbox acquirers;

  @TempDir Path folder;
  private SandboxDeployment deployment;

  @BeforeAll
  static void start() {
    acquirers = Sandbox.start();
  }

  @AfterAll
  static void stop() {
    acquirers.close();
  }

  @BeforeEach
  void deploy() {
    acquirers.faults().clear();
    deployment = acquirers.deployment(folder).withPix();
  }

  @Test
  void aCardGoesThroughEveryStepMaskedAndTheDeploymentIsUntouched() throws IOException {
    acquirers.faults().next(CallKind.AUTHORIZE, Fault.echoCard());
    deployment.section("server").put("host", "192.0.2.1");
    deployment.write();
    Map<Path, String> before = files();
    Books books = acquirers.rede().total();

    Run run = pay("--amount", "29,90", "--card", "4235 6477 2802 5682", "--csc", "987", "--full");

    assertThat(run.exit()).as(run.toString()).isZero();
    assertThat(run.out())
        .contains("Passed: authorise ok, look up ok,", "decline ok", "amounts ok, alerts ok.")
        .doesNotContain("Not examined")
        .contains(
            "\"cardNumber\":\"[number token]\"",
            "\"cardNumber\":\"423564******5682\"",
            "\"securityCode\":\"***\"")
        .doesNotContain(
            TestCard.VISA.number(),
            "\"987\"",
            "\\\"987\\\"",
            RedeSimulator.CLIENT_SECRET,
            "sandbox-bearer",
            "#vtex#",
            "hash=");
    assertThat(acquirers.rede().total())
        .isEqualTo(books.plus(new Books(4, 0, 2384 + 2990, 2384 + 2990, 0)));
    assertThat(files()).isEqualTo(before);
  }

  @Test
  void aDeclineFailsAndSaysWhatToTry() {
    Run run = pay("--card", TestCard.DECLINED.number(), "--json");

    assertThat(run.exit()).isOne();
    JsonNode report = WireResponse.parse(run.out());
    assertThat(report.path("passed").asBoolean(true)).isFalse();
    assertThat(report.at("/steps/0/detail").asText()).contains("declined with 58", "--card");
  }

  @Test
  void aPixIsMadeFoundAndRemoved() {
    Run run = pay("--method", "pix", "--wait", "1");

    assertThat(run.out())
        .contains(
            "payment: it is still pending; pay it in the sandbox",
            "Passed: authorise accepted, look up ok,",
            " cancel ok,");
    assertThat(acquirers.pix().total()).isEqualTo(new Books(3, 0, 0, 0, 0));
  }

  @Test
  void theDeploymentsDenyEntryStillHoldsAndAFailedCaptureLeavesNoHold() {
    deployment
        .allowlist()
        .putArray("deny")
        .addObject()
        .put("id", "no-captures")
        .put("reason", "A test")
        .put("url", acquirers.rede().apiUrl() + "/v2/transactions/*")
        .putArray("methods")
        .add("PUT");
    Books books = acquirers.rede().total();

    Run run = pay();

    assertThat(run.exit()).isOne();
    assertThat(run.out())
        .contains("no-captures", "capture failed, refund skipped,", "alerts failed.");
    assertThat(acquirers.rede().total()).isEqualTo(books.plus(new Books(3, 0, 0, 0, 0)));
  }

  @Test
  void anEndpointThatTheAllowlistLacksIsNamedBeforeAnyCall() {
    ((ArrayNode) deployment.allowlist().get("allow"))
        .removeIf(entry -> entry.path("lane").asText().equals("secure"));

    assertRefused(pay(), "no entry allows these calls");
  }

  @Test
  void aLiveAcquirerIsRefused() {
    acquirer(SandboxDeployment.CARD_ACQUIRER).put("environment", "live");
    assertRefused(pay("--acquirer", SandboxDeployment.CARD_ACQUIRER), "is live");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --amount   | 1.000    | no thousands separator
      --amount   | 0        | above zero
      --currency | usd      | does not take USD
      --card     | 4111x    | 12 to 19 digits
      --expiry   | 13/2030  | such as 03/2030
      --method   | Boleto   | Choose --method from
      --merchant | somebody | Choose from: livraria
      """)
  void aMistakeInAnOptionIsNamed(String option, String value, String message) {
    assertRefused(pay(option, value), message);
  }

  @Test
  void theLocalProxyGoesOutThroughTheCompanysProxy() throws Exception {
    try (ServerSocket company = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      CompletableFuture<String> asked = new CompletableFuture<>();
      new Thread(() -> asked.complete(refuseOneTunnel(company))).start();
      String api = "https://acquirer.example/erede";
      acquirer(SandboxDeployment.CARD_ACQUIRER).withObjectProperty("urls").put("api", api);
      deployment
          .allow("out-secure", Lane.SECURE, api + "/**", "POST")
          .allow("out-direct", Lane.DIRECT, api + "/**", "GET", "POST", "PUT");
      deployment
          .allowlist()
          .get("allow")
          .forEach(
              entry -> {
                if (entry.path("id").asText().startsWith("out-")) {
                  ((ObjectNode) entry).remove("addresses");
                }
              });
      deployment
          .section("outboundProxy")
          .put("url", "http://127.0.0.1:" + company.getLocalPort())
          .put("resolver", "proxy");

      Run run = pay();

      assertThat(asked.get(30, TimeUnit.SECONDS)).startsWith("CONNECT acquirer.example:443 ");
      assertThat(run.exit()).isOne();
      assertThat(run.out()).contains("no reply:").containsPattern("\\b403\\b");
    }
  }

  @Test
  void resultsThatComeOnlyByWebhookStopAtAccepted() {
    try (WireServer adyen =
        acquirers
            .loopback()
            .serve(
                request -> {
                  ObjectNode reply =
                      WireResponse.object()
                          .put("pspReference", "PSP" + Math.abs(request.body().hashCode() / 2));
                  return Mono.just(
                      request.path().endsWith("/payments")
                          ? WireResponse.of(
                              200,
                              reply.put(
                                  "resultCode",
                                  request.body().contains("\"737\"")
                                          && !request.body().contains("DECLINED")
                                      ? "Authorised"
                                      : "Refused"))
                          : WireResponse.of(201, reply.put("status", "received")));
                })) {
      only("adyen", adyen)
          .put("merchantAccount", "Shop")
          .put("apiKey", "an-api-key")
          .put("hmacKey", "00ff".repeat(16));

      Run run = pay();

      assertThat(run.out())
          .contains(
              "Passed: authorise ok, look up skipped,",
              "capture accepted, refund skipped,",
              "cancel accepted,",
              "decline ok,");
    }
  }

  @Test
  void aSignatureMadeWithCustomTokensHoldsOverTheBodyThatArrives() {
    WireRequest call = authorizationAtCybersource("httpSignature");

    assertThat(call.header("Digest")).isEqualTo("SHA-256=" + digest(call.body()));
    String names = call.header("Signature").replaceAll(".*headers=\"([^\"]*)\".*", "$1");
    String signed =
        Stream.of(names.split(" "))
            .map(
                name ->
                    name
                        + ": "
                        + (name.equals("request-target")
                            ? "post " + call.target()
                            : call.header(name)))
            .collect(Collectors.joining("\n"));
    assertThat(call.header("Signature"))
        .endsWith("signature=\"" + Base64.getEncoder().encodeToString(hmac(signed)) + "\"");
  }

  @Test
  void aJwtMadeWithCustomTokensHoldsOverTheBodyThatArrives() {
    WireRequest call = authorizationAtCybersource("jwt");

    assertThat(call.header("Authorization")).matches("Bearer [\\w-]+\\.[\\w-]+\\.[\\w-]+");
    String[] parts = call.header("Authorization").substring("Bearer ".length()).split("\\.");
    Base64.Decoder base64 = Base64.getUrlDecoder();
    JsonNode claims = WireResponse.parse(new String(base64.decode(parts[1]), UTF_8));
    assertThat(claims.path("digest").asText()).isEqualTo(digest(call.body()));
    assertThat(claims.path("request-resource-path").asText()).isEqualTo(call.target());
    assertThat(base64.decode(parts[2])).isEqualTo(hmac(parts[0] + "." + parts[1]));
  }

  private WireRequest authorizationAtCybersource(String auth) {
    List<WireRequest> arrived = new CopyOnWriteArrayList<>();
    try (WireServer cybersource =
        acquirers
            .loopback()
            .serve(
                request -> {
                  arrived.add(request);
                  return Mono.just(
                      WireResponse.of(
                          201, WireResponse.object().put("id", "1").put("status", "DECLINED")));
                })) {
      only("cybersource", cybersource)
          .put("merchantId", "shop")
          .put("keyId", "k1")
          .put("sharedSecret", Base64.getEncoder().encodeToString(SHARED_SECRET));
      acquirer("mine").putObject("options").put("auth", auth);
      pay();
    }
    assertThat(arrived.get(0).body()).contains("4111111111111111");
    return arrived.get(0);
  }

  private static String digest(String body) {
    return Base64.getEncoder().encodeToString(Hashing.sha256().hashString(body, UTF_8).asBytes());
  }

  private static byte[] hmac(String text) {
    return Hashing.hmacSha256(SHARED_SECRET).hashString(text, UTF_8).asBytes();
  }

  /** Makes this acquirer the merchant's only route, and gives its credentials to fill in. */
  private ObjectNode only(String adapter, WireServer server) {
    deployment
        .section("acquirers")
        .removeAll()
        .putObject("mine")
        .put("adapter", adapter)
        .put("environment", "test")
        .putObject("urls")
        .put("api", server.url());
    deployment
        .allow("mine-secure", Lane.SECURE, server.url() + "/**", "POST")
        .allow("mine-direct", Lane.DIRECT, server.url() + "/**", "GET", "POST");
    ObjectNode route =
        deployment
            .section("merchants")
            .withObjectProperty(Sandbox.MERCHANT)
            .putArray("routes")
            .addObject();
    route.put("acquirer", "mine").putArray("methods").add("cards");
    return route.putObject("credentials");
  }

  private ObjectNode acquirer(String name) {
    return deployment.section("acquirers").withObjectProperty(name);
  }

  private static String refuseOneTunnel(ServerSocket company) {
    try (Socket socket = company.accept()) {
      BufferedReader head =
          new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      List<String> lines = head.lines().takeWhile(line -> !line.isEmpty()).toList();
      socket
          .getOutputStream()
          .write("HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n".getBytes(UTF_8));
      return lines.get(0);
    } catch (IOException closed) {
      return "nothing";
    }
  }

  private static void assertRefused(Run run, String message) {
    assertThat(run.exit()).as(run.toString()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(run.out()).isEmpty();
  }

  private Map<Path, String> files() throws IOException {
    Map<Path, String> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(file, Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    return files;
  }

  private Run pay(String... options) {
    return Run.of(
        Stream.concat(
                Stream.of("sandbox", "pay", "--config", deployment.write()), Stream.of(options))
            .toArray());
  }
}
