package io.cardlane.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.audit.AuditEvent;
import io.cardlane.cli.Main;
import io.cardlane.config.Settings;
import io.cardlane.model.Alert;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.Connector;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

class ConsoleTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path folder;
  private static Sandbox sandbox;
  private static Connector connector;
  private static Path config;
  private static String token;

  @BeforeAll
  static void start() {
    sandbox = Sandbox.start();
    SandboxDeployment deployment = sandbox.deployment(folder);
    deployment.section("recovery").put("interval", "10m");
    token = deployment.adminToken();
    config = deployment.write();
    connector = Connector.start(Settings.read(config));
  }

  @AfterAll
  static void stop() {
    connector.close();
    sandbox.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/payments",
        "/payment?merchant=a&id=b",
        "/reconciliation",
        "/api/reconciliation",
        "/review",
        "/review/report",
        "/api/overview",
        "/api/payments",
        "/api/review"
      })
  void nothingIsShownWithoutSigningInAndNothingAtAllOnThePublicPort(String path) throws Exception {
    assertThat(send(connector.adminUrl() + path, null).statusCode())
        .isEqualTo(path.startsWith("/api") ? 401 : 303);
    assertThat(
            send(
                    connector.url() + path,
                    null,
                    "Authorization",
                    "Bearer " + token,
                    "Cookie",
                    signIn())
                .statusCode())
        .isEqualTo(path.equals("/payments") ? 405 : 404);
  }

  @Test
  void aSessionHasAStrictCookieAndItsFormsNeedItsOwnToken() throws Exception {
    assertThat(
            send(connector.adminUrl() + "/sign-in", "token=" + token)
                .headers()
                .firstValue("Set-Cookie")
                .orElseThrow())
        .contains("SameSite=Strict")
        .containsIgnoringCase("HttpOnly");
    String cookie = signIn();
    HttpResponse<String> page = send(connector.adminUrl() + "/", null, "Cookie", cookie);
    String csrf =
        "csrf="
            + Pattern.compile("name=\"csrf\" value=\"(\\w+)\"")
                .matcher(page.body())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    String signOut = connector.adminUrl() + "/sign-out";

    assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("default-src 'none'", "frame-ancestors 'none'");
    assertThat(send(signOut, "", "Cookie", cookie).statusCode()).isEqualTo(403);
    assertThat(send(signOut, csrf, "Cookie", signIn()).statusCode()).isEqualTo(403);
    assertThat(send(signOut, csrf, "Cookie", cookie, "Sec-Fetch-Site", "same-site").statusCode())
        .isEqualTo(403);
    assertThat(send(connector.adminUrl() + "/api/overview", null, "Cookie", cookie).statusCode())
        .isEqualTo(401);
    assertThat(send(signOut, csrf, "Cookie", cookie).statusCode()).isEqualTo(303);
    assertThat(send(connector.adminUrl() + "/", null, "Cookie", cookie).statusCode())
        .isEqualTo(303);
  }

  @Test
  void fiveWrongTokensLockAnAddressOutAndAreAudited() {
    List<AuditEvent> audited = new ArrayList<>();
    AdminAuthenticator authenticator =
        new AdminAuthenticator(
            new Secret("right"), event -> Mono.just(audited.add(event)).then(), Clock.systemUTC());
    IntStream.range(0, 5)
        .forEach(
            guess ->
                assertThat(authenticator.check("192.0.2.1", "wrong"))
                    .isEqualTo(AdminAuthenticator.Result.WRONG));

    assertThat(authenticator.check("192.0.2.1", "right"))
        .isEqualTo(AdminAuthenticator.Result.LOCKED_OUT);
    assertThat(authenticator.check("192.0.2.2", "right"))
        .isEqualTo(AdminAuthenticator.Result.ADMITTED);
    assertThat(audited)
        .hasSize(5)
        .containsOnly(new AuditEvent.AuthenticationFailed("console", "192.0.2.1"));
  }

  @Test
  void aScriptFindsAStuckPaymentHasItLookedUpAndIsAudited() throws Exception {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "31.90").with("orderId", "order-9");
    String id = purchase.paymentId();
    String which = "merchant=" + Sandbox.MERCHANT + "&id=" + id;
    sandbox.faults().next(id, CallKind.AUTHORIZE, Fault.reset(When.AFTER));
    sandbox.connect(connector.url()).create(purchase).block();
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> api("/overview", null).at("/payments/0/key/paymentId").asText().equals(id));

    assertThat(
            api("/overview", null).at("/acquirers/0/lastHour").findValues("calls").stream()
                .mapToInt(JsonNode::asInt)
                .sum())
        .isOne();
    assertThat(api("/payments?q=order-9", null).at("/payments/0/status").asText())
        .isEqualTo("unknown");
    assertThat(api("/payment/resolve", which + "&as=declined").path("code").asText())
        .isEqualTo("reason-missing");
    api("/payment/look-up", which + "&operator=on-call");
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () ->
                sandbox.gateway().callbacks(id).size() == 1
                    && api("/payment?" + which, null).path("nextWorkAt").isNull());
    api("/payment/callback", which);
    await().atMost(Duration.ofSeconds(30)).until(() -> sandbox.gateway().callbacks(id).size() == 2);

    StringWriter audit = new StringWriter();
    Main.run(
        new PrintWriter(audit), new PrintWriter(audit), "audit", "list", "-c", config.toString());
    assertThat(audit.toString()).contains("on-call at 127.0.0.1", "resend-callback");
  }

  @Test
  void theMetricsDoNotHoldTheToken() throws Exception {
    assertThat(send(connector.adminUrl() + "/metrics", null).body())
        .contains("cardlane_alerts_total")
        .doesNotContain(token);
  }

  @Test
  void theManualExplainsEveryAlert() throws IOException {
    assertThat(Files.readString(Path.of("docs/operating.md")))
        .contains(Stream.of(Alert.values()).map(alert -> "`" + alert.code() + "`").toList());
  }

  private static String signIn() throws Exception {
    return send(connector.adminUrl() + "/sign-in", "token=" + token)
        .headers()
        .firstValue("Set-Cookie")
        .orElseThrow()
        .split(";")[0];
  }

  private static JsonNode api(String path, String form) throws Exception {
    return JSON.readTree(
        send(connector.adminUrl() + "/api" + path, form, "Authorization", "Bearer " + token)
            .body());
  }

  private static HttpResponse<String> send(String url, String form, String... headers)
      throws Exception {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url));
    if (headers.length > 0) {
      request.headers(headers);
    }
    if (form != null) {
      request
          .header("Content-Type", "application/x-www-form-urlencoded")
          .POST(HttpRequest.BodyPublishers.ofString(form));
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
