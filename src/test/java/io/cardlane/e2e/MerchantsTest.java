package io.cardlane.e2e;

import static io.cardlane.e2e.Stage.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.e2e.Line.Heard;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.OAuthServer;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;

class MerchantsTest {
  private static final String STORE = "https://livraria.myvtex.com/admin/back?authorizationCode=";
  private static final Map<String, WireRequest> SUITE_CALLBACKS = new ConcurrentHashMap<>();
  private static Stage stage;
  private static WireServer suiteServer;
  private static GatewayClient suite;

  @BeforeAll
  static void start(@TempDir Path folder) {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              suiteServer =
                  sandbox
                      .loopback()
                      .serve(
                          request -> {
                            SUITE_CALLBACKS.putIfAbsent(
                                request.json().path("paymentId").asText(), request);
                            return Mono.just(WireResponse.plain(200, ""));
                          });
              deployment.allow("suite", Lane.CALLBACK, suiteServer.url() + "/callback", "POST");
              deployment
                  .section("testSuite")
                  .put("appKey", "suite")
                  .put("appToken", "the-suites-own-token");
              deployment
                  .section("passthrough")
                  .putArray("routes")
                  .addObject()
                  .put("acquirer", SandboxDeployment.CARD_ACQUIRER)
                  .putArray("methods")
                  .add("cards");
              deployment
                  .section("acquirers")
                  .withObjectProperty(SandboxDeployment.CARD_ACQUIRER)
                  .putArray("webhookSources")
                  .add("198.51.100.0/24");
            });
    suite = as("suite", "the-suites-own-token");
  }

  @AfterAll
  static void stop() {
    suiteServer.close();
    stage.close();
  }

  @Test
  void anUndeclaredStoreIsProvedOnceAndKeepsItsPaymentsAcrossANewSecret() {
    OAuthServer oauth = stage.sandbox.rede().oauth();
    oauth.register("555", "first-secret");
    Purchase purchase = stage.card("10.00");
    eventually(
        () ->
            assertThat(as("555", "first-secret").create(purchase).block().text("status"))
                .isEqualTo("approved"));
    int tokenCalls = stage.sandbox.faults().calls(CallKind.TOKEN);

    assertThat(as("555", "first-secret").settle(purchase, "s1", "10.00").block().status())
        .isEqualTo(200);
    assertThat(stage.sandbox.faults().calls(CallKind.TOKEN)).isEqualTo(tokenCalls);
    eventually(
        () ->
            assertThat(as("555", "a-guess").refund(purchase, "r1", "10.00").block().status())
                .isEqualTo(401));
    assertThat(stage.gateway.refund(purchase, "r1", "10.00").block().status()).isEqualTo(501);

    oauth.register("555", "second-secret");
    oauth.revokeTokens();
    eventually(
        () ->
            assertThat(as("555", "second-secret").refund(purchase, "r1", "10.00").block().status())
                .isEqualTo(200));
    assertThat(stage.sandbox.books(purchase.paymentId()).refunded()).isEqualTo(1000);
  }

  @Test
  void aDeclaredKeyIsNeverPassedThrough() {
    stage.sandbox.rede().oauth().register(Sandbox.MERCHANT, "good-at-the-acquirer");

    assertThat(
            as(Sandbox.MERCHANT, "good-at-the-acquirer")
                .create(stage.card("1.00"))
                .block()
                .status())
        .isEqualTo(401);
  }

  @Test
  void aStoreThatCannotBeProvedYetIsToldToRepeatAndNothingIsSent() {
    stage.sandbox.rede().oauth().register("556", "its-secret");
    stage.sandbox.faults().always(CallKind.TOKEN, Fault.serverError(When.BEFORE));
    Purchase purchase = stage.card("1.00");

    WireResponse answer = as("556", "its-secret").create(purchase).block();
    stage.sandbox.faults().clear();

    assertThat(answer.status()).isEqualTo(429);
    assertThat(stage.sandbox.books(purchase.paymentId()).charges()).isZero();
    eventually(
        () ->
            assertThat(as("556", "its-secret").create(purchase).block().text("status"))
                .isEqualTo("approved"));
  }

  @Test
  void aMerchantSignsInWithTheOperatorsCodeAndEveryCodeWorksOnce() throws IOException {
    String code =
        WireResponse.parse(stage.cli("merchants", "code", Sandbox.MERCHANT, "--json").out())
            .path("code")
            .asText();
    String page = signInPage();

    assertThat(Line.ask(stage, "GET " + page, "", "").body())
        .contains("SandboxPay", "livraria.myvtex.com", "<form");
    assertThat(Line.ask(stage, "POST " + page, "", "code=WRONG").status()).isEqualTo(401);
    String back =
        Line.ask(
                stage,
                "POST " + page,
                "",
                "code=+" + code.toLowerCase(Locale.ROOT).replace('-', '+'))
            .headers()
            .get("Location");
    assertThat(back).startsWith(STORE);

    String collect =
        "GET /authorization/credentials?applicationId=vtex&authorizationCode="
            + back.substring(STORE.length());
    Heard credentials = Line.ask(stage, collect, "", "");
    assertThat(credentials.text("appKey")).isEqualTo(Sandbox.MERCHANT);
    assertThat(credentials.text("appToken")).isEqualTo(Sandbox.MERCHANT_TOKEN);
    assertThat(Line.ask(stage, collect, "", "").status()).isEqualTo(401);
    assertThat(Line.ask(stage, "GET " + page, "", "").status()).isEqualTo(400);
    assertThat(Line.ask(stage, "POST " + signInPage(), "", "code=" + code).status()).isEqualTo(401);
    assertThat(stage.cli("audit", "list").out())
        .contains("issue-sign-in-code", "hand-over-credentials")
        .doesNotContain(code);
  }

  @Test
  void aCodeIsIssuedOnlyForADeclaredMerchantAndASensibleTime() {
    assertThat(stage.cli("merchants", "code", "nobody").err())
        .contains("no merchant nobody", Sandbox.MERCHANT);
    assertThat(stage.cli("merchants", "code", Sandbox.MERCHANT, "--valid-for", "30d").exitCode())
        .isEqualTo(2);
  }

  @Test
  void aForwardedAddressCountsForNothingWithNoTrustedProxy() throws IOException {
    Heard answer =
        Line.ask(
            stage,
            "POST /webhooks/rede-sandbox/livraria",
            "X-Forwarded-For: 198.51.100.7\r\n",
            "{}");

    assertThat(answer.text("code")).isEqualTo("source-not-allowed");
    eventually(
        () -> assertThat(stage.cli("audit", "list").out()).contains("webhook of rede-sandbox"));
  }

  @Test
  void theSuitesCasesAreAnsweredFromTheScriptAndCalledBackWithNoCredentials() {
    Purchase approved = suiteCase("Visa", "4444333322221111");
    Purchase invoice = suiteCase("BankInvoice", null);
    Purchase redirect = suiteCase("FakePay", null);
    Purchase laterApproved = suiteCase("Visa", "4222222222222224");
    Purchase laterDenied = suiteCase("Visa", "4222222222222225");

    assertThat(suite.create(invoice).block().text("bankIssueInvoiceUrl")).startsWith("https://");
    assertThat(suite.create(redirect).block().text("redirectUrl")).startsWith("https://");
    assertThat(suite.create(laterApproved).block().text("status")).isEqualTo("undefined");
    assertThat(suite.create(laterDenied).block().text("status")).isEqualTo("undefined");
    assertThat(suite.create(suiteCase("Visa", "4444333322221112")).block().text("status"))
        .isEqualTo("denied");
    assertThat(suite.create(approved).block().text("status")).isEqualTo("approved");
    assertThat(suite.settle(approved, "s1", "10.00").block().text("settleId")).isNotEmpty();
    assertThat(suite.refund(approved, "r1", "10.00").block().text("refundId")).isNotEmpty();

    Map.of(
            invoice,
            "approved",
            redirect,
            "approved",
            laterApproved,
            "approved",
            laterDenied,
            "denied")
        .forEach(
            (purchase, status) -> {
              eventually(() -> assertThat(SUITE_CALLBACKS).containsKey(purchase.paymentId()));
              WireRequest callback = SUITE_CALLBACKS.get(purchase.paymentId());
              assertThat(callback.json().path("status").asText()).isEqualTo(status);
              assertThat(callback.header("X-VTEX-API-AppToken")).isEmpty();
            });
    assertThat(stage.sandbox.books(approved.paymentId()).charges()).isZero();
  }

  @Test
  void theSuiteReachesNoAcquirerAndNoRealPaymentAndItsHeaderOpensNothing() throws IOException {
    Purchase real = stage.card("10.00");
    assertThat(suite.create(real).block().text("code")).isEqualTo("not-a-test-card");
    assertThat(suite.create(suiteCase("Visa", TestCard.VISA.number())).block().text("code"))
        .isEqualTo("not-a-test-card");
    assertThat(stage.sandbox.faults().calls(real.paymentId(), CallKind.PROXY)).isZero();

    assertThat(stage.create(real).text("status")).isEqualTo("approved");
    assertThat(suite.cancel(real, "c1").block().status()).isEqualTo(501);
    assertThat(stage.sandbox.books(real.paymentId()).held()).isEqualTo(1000);

    String marked = "X-VTEX-API-Is-TestSuite: true\r\n";
    String body = suiteCase("Visa", "4444333322221111").request().toString();
    assertThat(Line.ask(stage, "POST /payments", marked, body).status()).isEqualTo(401);
    assertThat(Line.ask(stage, "POST /payments", marked + Line.CREDENTIALS, body).text("code"))
        .isEqualTo("card-number-received");
  }

  private static String signInPage() throws IOException {
    Heard answer =
        Line.ask(
            stage,
            "POST /authorization/token",
            "",
            "{\"applicationId\":\"vtex\",\"returnUrl\":\"" + STORE + "\"}");
    return "/authorization/redirect?applicationId=vtex&token=" + answer.text("token");
  }

  private static Purchase suiteCase(String method, String number) {
    Purchase purchase = stage.sandbox.gateway().purchase(method, Money.of("10.00", "BRL"));
    purchase
        .request()
        .put("callbackUrl", suiteServer.url() + "/callback")
        .withObjectProperty("card")
        .put("number", number);
    return purchase;
  }

  private static GatewayClient as(String key, String token) {
    return stage.sandbox.gateway().connect(stage.url(), key, token);
  }
}
