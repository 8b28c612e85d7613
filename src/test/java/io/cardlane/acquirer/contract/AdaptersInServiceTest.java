package io.cardlane.acquirer.contract;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.anyRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.request;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.http.Fault;
import io.cardlane.acquirer.Signatures;
import io.cardlane.cli.Main;
import io.cardlane.config.Settings;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.serve.Connector;
import io.cardlane.tools.doctor.Check;
import io.cardlane.tools.doctor.Doctor;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;

/** The adapters that have no simulator, under the real rules in a running connector. */
class AdaptersInServiceTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String ADYEN_KEY = "AB".repeat(32);

  private static WireMockServer acquirers;
  private static Sandbox sandbox;
  private static Path settings;
  private static Connector connector;
  private static GatewayClient gateway;

  @BeforeAll
  static void start(@TempDir Path folder) {
    acquirers =
        new WireMockServer(
            WireMockConfiguration.options()
                .dynamicPort()
                .bindAddress("127.0.0.1")
                .templatingEnabled(false));
    acquirers.start();
    String base = "http://127.0.0.1:" + acquirers.port();
    sandbox = Sandbox.start();
    sandbox.allowForwarding(base);
    SandboxDeployment deployment =
        sandbox
            .deployment(folder)
            .allow("mock-secure", Lane.SECURE, base + "/**", "POST")
            .allow("mock-direct", Lane.DIRECT, base + "/**", "GET", "POST", "PUT");
    deployment.section("budgets").put("operation", "1s");
    deployment.section("recovery").put("interval", "100ms");
    deployment
        .settings()
        .set(
            "acquirers",
            Json.parse(
                Json.text(
                    """
        {'adyen': {'adapter':'adyen', 'environment':'test', 'urls':{'api':'BASE'}},
         'cielo': {'adapter':'cielo', 'environment':'test', 'urls':{'api':'BASE', 'query':'BASE'}},
         'stripe': {'adapter':'stripe', 'environment':'test', 'urls':{'api':'BASE'}},
         'cybersource': {'adapter':'cybersource', 'environment':'test', 'urls':{'api':'BASE'}}}
        """
                        .replace("BASE", base))));
    deployment
        .section("merchants")
        .withObjectProperty(Sandbox.MERCHANT)
        .set(
            "routes",
            Json.parse(
                Json.text(
                    """
        [{'methods':['Visa'], 'acquirer':'adyen', 'credentials':{'merchantAccount':'Shop', 'apiKey':'key', 'hmacKey':'HMAC'}},
         {'methods':['Mastercard','BankInvoice'], 'acquirer':'cielo', 'credentials':{'merchantId':'id', 'merchantKey':'key'}},
         {'methods':['Diners'], 'acquirer':'stripe', 'credentials':{'accountId':'acct_1', 'secretKey':'sk_test_1'}},
         {'methods':['Elo'], 'acquirer':'cybersource', 'credentials':{'merchantId':'id', 'keyId':'k', 'sharedSecret':'a2V5'}}]
        """
                        .replace("HMAC", ADYEN_KEY))));
    settings = deployment.write();
    connector = Connector.start(Settings.read(settings));
    gateway = sandbox.connect(connector.url());
  }

  @AfterAll
  static void stop() {
    connector.close();
    sandbox.close();
    acquirers.stop();
  }

  @BeforeEach
  void forgetEarlierCalls() {
    acquirers.resetAll();
  }

  @Test
  void adyensWebhooksDecideALostAuthorisationAndThenItsCapture() {
    Purchase purchase = card("Visa");
    acquirers.stubFor(
        request("POST", urlPathEqualTo("/v71/payments"))
            .willReturn(aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER)));
    answer(
        "POST",
        "/v71/payments/AUTH1/captures",
        201,
        "{'status':'received','pspReference':'CAPT1'}");

    until(() -> "undefined".equals(create(purchase).text("status")) && calls("/v71/payments") > 0);
    notifyAsAdyen(
        "AUTHORISATION", "AUTH1", "", firstSent("/v71/payments").path("reference").asText());
    awaitStatus(purchase, "approved");
    until(
        () ->
            gateway.settle(purchase, "s1", "100.00").block().status() == 500
                && calls("/v71/payments/AUTH1/captures") > 0);
    notifyAsAdyen(
        "CAPTURE",
        "CAPT1",
        "AUTH1",
        firstSent("/v71/payments/AUTH1/captures").path("reference").asText());
    awaitSuccess(gateway.settle(purchase, "s1", "100.00"));

    assertThat(List.of(calls("/v71/payments"), calls("/v71/payments/AUTH1/captures")))
        .containsOnly(1);
  }

  @Test
  void aRefundThatCieloMadeButNeverConfirmedIsNotMadeAgain() {
    Purchase purchase = card("Mastercard");
    answer("POST", "/1/sales", 201, "{'Payment':{'PaymentId':'sale-1','Status':1,'Amount':10000}}");
    answer("PUT", "/1/sales/sale-1/capture", 200, "{'Status':2,'ReturnCode':'6'}");
    answer("PUT", "/1/sales/sale-1/void", 504, "");
    answer(
        "GET",
        "/1/sales/sale-1",
        200,
        "{'Payment':{'PaymentId':'sale-1','Status':2,'VoidedAmount':3000}}");

    awaitStatus(purchase, "approved");
    awaitSuccess(gateway.settle(purchase, "s1", "100.00"));
    awaitSuccess(gateway.refund(purchase, "r1", "30.00"));

    assertThat(calls("/1/sales/sale-1/void")).isEqualTo(1);
  }

  @Test
  void cieloGetsFiveSecondsBetweenVoidsAndItsStatementFindsASaleByTheTid(@TempDir Path folder)
      throws IOException {
    Purchase purchase = card("Mastercard");
    String sale =
        "{'Payment':{'PaymentId':'sale-4','Tid':'0310142207315','Status':1,'Amount':10000}}";
    answer("POST", "/1/sales", 201, sale);
    answer("PUT", "/1/sales/sale-4/capture", 200, "{'Status':2,'ReturnCode':'6'}");
    answer("PUT", "/1/sales/sale-4/void", 200, "{'Status':2,'ReturnCode':'0'}");
    awaitStatus(purchase, "approved");
    awaitSuccess(gateway.settle(purchase, "s1", "100.00"));

    awaitSuccess(gateway.refund(purchase, "r1", "30.00"));
    awaitSuccess(gateway.refund(purchase, "r2", "20.00"));

    assertThat(acquirers.findAll(anyRequestedFor(urlPathEqualTo("/1/sales/sale-4/void"))))
        .map(call -> call.getLoggedDate().toInstant())
        .hasSize(2)
        .satisfies(at -> assertThat(at.get(1)).isAfter(at.get(0).plusMillis(4900)));
    Path statement =
        Files.writeString(
            folder.resolve("cielo.csv"),
            "id,type,amount,currency\n0310142207315,capture,100,BRL\n0310142207315,refund,45,BRL\n");
    assertThat(reconcile("--statement=" + statement, "--acquirer=cielo"))
        .contains(purchase.paymentId(), "ledger 50.00, acquirer 5.00");
  }

  @Test
  void aRowIsNotCalledASecondChargeWhereTheLedgerHasNoTid(@TempDir Path folder) throws IOException {
    answer("POST", "/1/sales", 201, "{'Payment':{'PaymentId':'sale-6','Status':1,'Amount':10000}}");
    awaitStatus(card("Mastercard"), "approved");
    String order = firstSent("/1/sales").path("MerchantOrderId").asText();
    Path statement =
        Files.writeString(
            folder.resolve("cielo.csv"),
            "id,reference,type,amount,currency\n0310142207316," + order + ",capture,100,BRL\n");

    assertThat(reconcile("--statement=" + statement, "--acquirer=cielo"))
        .contains("1 not checked, 0 differences", "has not kept the payment's tid");
  }

  @Test
  void reconcileSitsOutARetryAfterAndThenGetsItsAnswer() {
    answer("POST", "/1/sales", 201, "{'Payment':{'PaymentId':'sale-5','Status':1,'Amount':10000}}");
    awaitStatus(card("Mastercard"), "approved");
    answer(
        "GET",
        "/1/sales/sale-5",
        200,
        "{'Payment':{'PaymentId':'sale-5','Status':1,'Amount':10000}}");
    acquirers.stubFor(
        request("GET", urlPathEqualTo("/1/sales/sale-5"))
            .inScenario("limit")
            .whenScenarioStateIs("Started")
            .willSetStateTo("over")
            .willReturn(aResponse().withStatus(429).withHeader("Retry-After", "1")));

    assertThat(reconcile()).doesNotContain("HTTP 429");

    assertThat(calls("/1/sales/sale-5")).isGreaterThan(1);
  }

  @Test
  void aCieloInvoiceIsPendingUntilALookUpFindsItPaid() {
    Purchase purchase = sandbox.gateway().purchase("BankInvoice", Money.of("100.00", "BRL"));
    String issued =
        "{'Payment':{'PaymentId':'sale-2','Status':1,'Amount':10000,'Url':'https://bank.example/b/2'}}";
    answer("POST", "/1/sales", 201, issued);
    answer("GET", "/1/sales/sale-2", 200, issued);

    until(() -> "https://bank.example/b/2".equals(create(purchase).text("paymentUrl")));
    answer("GET", "/1/sales/sale-2", 200, issued.replace("'Status':1", "'Status':2"));
    post("cielo", "{'PaymentId':'sale-2','ChangeType':1}");
    awaitStatus(purchase, "approved");
    awaitSuccess(gateway.settle(purchase, "s1", "100.00"));

    until(() -> gateway.refund(purchase, "r1", "10.00").block().status() == 501);
  }

  @Test
  void doctorFailsAQueryHostThatFindsNoKnownSale() {
    String sale = "{'Payment':{'PaymentId':'sale-3','Status':1,'Amount':10000}}";
    answer("POST", "/1/sales", 201, sale);
    awaitStatus(card("Mastercard"), "approved");
    String order = firstSent("/1/sales").path("MerchantOrderId").asText();

    answer("GET", "/1/sales", 404, "");
    assertThat(readBackAtCielo().status()).isEqualTo(Check.Status.FAILED);

    answer("GET", "/1/sales", 200, "{'Payments':[{'PaymentId':'sale-3'}]}");
    answer("GET", "/1/sales/sale-3", 200, sale);
    assertThat(readBackAtCielo())
        .returns(Check.Status.OK, Check::status)
        .extracting(Check::detail)
        .asString()
        .contains(order);
  }

  @Test
  void aStripeCardCheckLeavesNoHold() {
    Purchase purchase = card("Diners").with("verificationOnly", true).with("value", 0);
    answer(
        "POST",
        "/v1/payment_intents",
        200,
        "{'id':'pi_1','status':'requires_capture','amount':100,'currency':'brl'}");
    answer("POST", "/v1/payment_intents/pi_1/cancel", 200, "{'id':'pi_1','status':'canceled'}");

    awaitStatus(purchase, "approved");

    until(() -> calls("/v1/payment_intents/pi_1/cancel") == 1);
  }

  @Test
  void aCybersourceRefundGoesToItsCaptureAndOneMadeInThePortalIsFound() {
    Purchase purchase = card("Elo");
    answer("POST", "/pts/v2/payments", 201, "{'id':'71','status':'AUTHORIZED'}");
    answer("POST", "/pts/v2/payments/71/captures", 201, "{'id':'72','status':'PENDING'}");
    answer("POST", "/pts/v2/captures/72/refunds", 201, "{'id':'73','status':'PENDING'}");

    awaitStatus(purchase, "approved");
    awaitSuccess(gateway.settle(purchase, "s1", "100.00"));
    awaitSuccess(gateway.refund(purchase, "r1", "30.00"));

    assertThat(
            firstSent("/pts/v2/captures/72/refunds")
                .at("/orderInformation/amountDetails/totalAmount")
                .asText())
        .isEqualTo("30.00");
    String row =
        "{'id':'%s','applicationInformation':{'applications':[{'name':'ics_%s','rCode':'1'}]},"
            + "'orderInformation':{'amountDetails':{'totalAmount':'%s','currency':'BRL'}}}";
    answer(
        "POST",
        "/tss/v2/searches",
        201,
        "{'totalCount':3,'_embedded':{'transactionSummaries':[%s,%s,%s]}}"
            .formatted(
                row.formatted("74", "credit", "25"),
                row.formatted("73", "credit", "30"),
                row.formatted("72", "bill", "100")));
    assertThat(reconcile()).contains(purchase.paymentId(), "ledger 70.00, acquirer 45.00");
  }

  private static String reconcile(String... options) {
    List<String> arguments = new ArrayList<>(List.of("reconcile", "--config=" + settings));
    arguments.addAll(List.of(options));
    StringWriter printed = new StringWriter();
    Main.run(new PrintWriter(printed), new PrintWriter(printed), arguments.toArray(String[]::new));
    return printed.toString();
  }

  /** With a clock an hour behind, no payment counts as old, so doctor takes the newest. */
  private static Check readBackAtCielo() {
    List<Check> checks = new ArrayList<>();
    Doctor.examine(
        settings, false, Clock.offset(Clock.systemUTC(), Duration.ofHours(-1)), checks::add);
    return checks.stream()
        .filter(check -> check.step().equals("look-up") && check.detail().contains(" at cielo"))
        .findFirst()
        .orElseThrow();
  }

  private static void notifyAsAdyen(String event, String id, String original, String reference) {
    String signed =
        String.join(":", id, original, "Shop", reference, "10000", "BRL", event, "true");
    String signature =
        Base64.getEncoder()
            .encodeToString(
                Signatures.hmacSha256(HexFormat.of().parseHex(ADYEN_KEY), signed.getBytes(UTF_8)));
    post(
        "adyen",
        """
        {'notificationItems':[{'NotificationRequestItem':{
          'eventCode':'%s', 'success':'true', 'pspReference':'%s', 'originalReference':'%s',
          'merchantAccountCode':'Shop', 'merchantReference':'%s',
          'amount':{'currency':'BRL','value':10000}, 'additionalData':{'hmacSignature':'%s'}}}]}
        """
            .formatted(event, id, original, reference, signature));
  }

  private static void post(String acquirer, String event) {
    WireRequest webhook =
        WireRequest.post(
            connector.url() + "/webhooks/" + acquirer + "/" + Sandbox.MERCHANT,
            Json.parse(Json.text(event)));
    assertThat(sandbox.loopback().client().send(webhook, PATIENCE).block().status()).isEqualTo(200);
  }

  private static Purchase card(String brand) {
    return sandbox.gateway().card(TestCard.of(brand, Case.CARD_NUMBER), "100.00");
  }

  private static WireResponse create(Purchase purchase) {
    return gateway.create(purchase).block();
  }

  private static void answer(String method, String path, int status, String body) {
    acquirers.stubFor(
        request(method, urlPathEqualTo(path)).willReturn(Bench.reply(status, Json.text(body))));
  }

  private static int calls(String path) {
    return acquirers.findAll(anyRequestedFor(urlPathEqualTo(path))).size();
  }

  private static JsonNode firstSent(String path) {
    return Bench.body(acquirers.findAll(anyRequestedFor(urlPathEqualTo(path))).get(0));
  }

  private static void awaitStatus(Purchase purchase, String status) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(create(purchase).text("status")).isEqualTo(status));
  }

  private static void awaitSuccess(Mono<WireResponse> operation) {
    until(() -> operation.block().status() == 200);
  }

  private static void until(Callable<Boolean> condition) {
    await().atMost(PATIENCE).until(condition);
  }
}
