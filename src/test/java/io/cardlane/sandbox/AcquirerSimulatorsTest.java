package io.cardlane.sandbox;

import static io.cardlane.sandbox.Fault.When.AFTER;
import static io.cardlane.sandbox.Fault.When.BEFORE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.contract.Facts;
import io.cardlane.acquirer.pix.PixType;
import io.cardlane.acquirer.rede.RedeType;
import io.cardlane.certs.DevAuthority;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.netty.http.client.HttpClient;

class AcquirerSimulatorsTest {
  private static final Duration LIMIT = Duration.ofSeconds(30);
  private static Sandbox sandbox;
  private static WireClient client;
  private static String redeBearer;

  @BeforeAll
  static void start() throws IOException {
    sandbox = Sandbox.start();
    DevAuthority authority = sandbox.loopback().authority();
    SslContext tls =
        SslContextBuilder.forClient()
            .trustManager(authority.certificate())
            .keyManager(authority.client("test").keyManager())
            .build();
    client = new WireClient(HttpClient.newConnection().secure(spec -> spec.sslContext(tls)));
    redeBearer =
        bearer(
            sandbox.rede().tokenUrl(), RedeSimulator.CLIENT_ID, RedeSimulator.CLIENT_SECRET, false);
  }

  @AfterAll
  static void stop() {
    sandbox.close();
  }

  @Test
  void redeKeepsBooksThroughCaptureAndRefunds() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    String tid = authorize(purchase).text("tid");
    assertThat(sandbox.books(purchase.paymentId())).isEqualTo(new Books(1, 10000, 0, 0, 0));

    assertThat(authorize(purchase).text("returnCode")).isEqualTo("42");
    assertThat(rede("POST", "/" + tid + "/refunds", 500)).isEqualTo("365");
    assertThat(rede("PUT", "/" + tid, 10001)).isEqualTo("49");
    assertThat(rede("PUT", "/" + tid, 8000)).isEqualTo("00");
    assertThat(rede("PUT", "/" + tid, 8000)).isEqualTo("171");
    assertThat(rede("POST", "/" + tid + "/refunds", 3000)).isEqualTo("359");
    assertThat(rede("POST", "/" + tid + "/refunds", 3000))
        .as("Rede has no guard on refunds")
        .isEqualTo("359");
    assertThat(rede("POST", "/" + tid + "/refunds", 3000)).isEqualTo("357");
    assertThat(sandbox.books(purchase.paymentId())).isEqualTo(new Books(1, 0, 8000, 6000, 0));
    assertThat(totals(new RedeType(), sandbox.rede().apiUrl(), redeBearer, "", tid))
        .contains("held=0.00", "captured=80.00", "refunded=60.00");
  }

  @Test
  void aRefundThatRedeOnlyAcceptsCountsOnceItIsFinished() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    String tid = authorize(purchase).text("tid");
    rede("PUT", "/" + tid, 10000);
    sandbox.rede().deferRefunds(true);
    try {
      assertThat(rede("POST", "/" + tid + "/refunds", 3000)).isEqualTo("360");
    } finally {
      sandbox.rede().deferRefunds(false);
    }
    assertThat(sandbox.books(purchase.paymentId())).isEqualTo(new Books(1, 0, 10000, 0, 3000));

    sandbox.rede().finishRefunds(purchase.paymentId(), true);

    assertThat(sandbox.books(purchase.paymentId())).isEqualTo(new Books(1, 0, 10000, 3000, 0));
  }

  @Test
  void redeDeclinesAnUnknownCardAndRefusesAWrongSecret() {
    Purchase purchase = sandbox.gateway().card(TestCard.DECLINED, "100.00");

    assertThat(authorize(purchase).text("returnCode")).isEqualTo("58");
    assertThat(sandbox.books(purchase.paymentId())).isEqualTo(Books.EMPTY);
    assertThat(bearer(sandbox.rede().tokenUrl(), RedeSimulator.CLIENT_ID, "wrong", false))
        .isEqualTo("Bearer ");
  }

  @Test
  void aFaultStrikesOnlyItsPaymentBeforeOrAfterTheBooksChange() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    String id = purchase.paymentId();
    sandbox.faults().next(id, CallKind.AUTHORIZE, Fault.serverError(BEFORE), Fault.reset(AFTER));

    assertThat(authorize(sandbox.gateway().card(TestCard.VISA, "100.00")).status()).isEqualTo(200);
    assertThat(authorize(purchase).status()).isEqualTo(502);
    assertThat(sandbox.books(id).charges()).isZero();
    assertThat(authorize(purchase).status()).as("the proxy's own error").isEqualTo(500);
    assertThat(sandbox.books(id).charges()).isOne();
    assertThat(sandbox.faults().calls(id, CallKind.AUTHORIZE)).isEqualTo(2);
  }

  @Test
  void aHeldCallIsStillBookedAfterItsCallerHangsUp() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    String id = purchase.paymentId();
    Sinks.Empty<Void> release = Sinks.empty();
    sandbox.faults().next(id, CallKind.AUTHORIZE, Fault.until(BEFORE, release.asMono()));

    Disposable call = client.send(authorization(purchase), LIMIT).subscribe();
    await().atMost(LIMIT).until(() -> sandbox.faults().calls(id, CallKind.AUTHORIZE) == 1);
    call.dispose();
    assertThat(sandbox.books(id).charges()).isZero();
    release.tryEmitEmpty();

    await().atMost(LIMIT).until(() -> sandbox.books(id).charges() == 1);
  }

  @Test
  void anEchoPutsTheCardInTheReply() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    sandbox.faults().next(purchase.paymentId(), CallKind.AUTHORIZE, Fault.echoCard());

    assertThat(authorize(purchase).text("returnMessage")).contains(TestCard.VISA.number());
  }

  @Test
  void aDownAcquirerTakesNoConnectionUntilItIsUp() {
    sandbox.rede().down(true);
    assertThatThrownBy(() -> rede("PUT", "/1", 1)).isInstanceOf(RuntimeException.class);
    sandbox.rede().down(false);
    assertThat(rede("PUT", "/1", 1)).isEqualTo("78");
  }

  @Test
  void randomFaultsFollowTheirSeedAndRate() {
    assertThat(strikes(7)).isEqualTo(strikes(7)).isNotEqualTo(strikes(8)).hasSizeBetween(70, 130);
  }

  @Test
  void thePixPspTakesNoClientWithoutACertificate() {
    WireRequest token = WireRequest.post(sandbox.pix().tokenUrl(), WireResponse.object());

    assertThat(client.send(token, LIMIT).block().status()).isEqualTo(401);
    assertThatThrownBy(() -> sandbox.loopback().client().send(token, LIMIT).block())
        .isInstanceOf(RuntimeException.class);
  }

  @ParameterizedTest
  @EnumSource(PixDialect.class)
  void aPixChargeIsPaidAnnouncedAndRefundedLater(PixDialect dialect) {
    PixSimulator psp = sandbox.pix();
    boolean efi = dialect == PixDialect.EFI;
    psp.speak(dialect);
    psp.refundsTake(null);
    String bearer = bearer(psp.tokenUrl(), PixSimulator.CLIENT_ID, PixSimulator.CLIENT_SECRET, efi);
    String reference = RandomIds.hex(16);
    String txid = "CARDLANE00" + reference;
    String terms =
        "{\"calendario\":{\"expiracao\":900},\"valor\":{\"original\":\"20.00\"},\"chave\":\"k\"}";
    List<WireRequest> webhooks = new CopyOnWriteArrayList<>();
    try (WireServer hook =
        sandbox
            .loopback()
            .serve(
                request -> {
                  webhooks.add(request);
                  return Mono.just(WireResponse.plain(200, ""));
                })) {
      psp.sendWebhooksTo(() -> hook.url() + "/hook");
      assertThat(call("GET", psp.apiUrl() + "/cob/" + txid, bearer, "").status())
          .isEqualTo(efi ? 400 : 404);
      assertThat(call("PUT", psp.apiUrl() + "/cob/" + txid, bearer, terms).status()).isEqualTo(201);
      assertThat(call("PUT", psp.apiUrl() + "/cob/" + txid, bearer, terms).status())
          .isEqualTo(efi ? 409 : 201);
      psp.link(txid, WireResponse.object().put("tid", txid));

      assertThat(psp.pay(txid).block()).isTrue();
      assertThat(psp.pay(txid).block()).isFalse();
      String refund =
          psp.apiUrl()
              + "/pix/"
              + webhooks.get(0).json().at("/pix/0/endToEndId").asText()
              + "/devolucao/";
      assertThat(call("PUT", refund + "a", bearer, "{\"valor\":\"15.00\"}").text("status"))
          .isEqualTo("EM_PROCESSAMENTO");
      assertThat(call("PUT", refund + "a", bearer, "{\"valor\":\"1.00\"}").status())
          .isEqualTo(efi ? 409 : 400);
      assertThat(call("PUT", refund + "b", bearer, "{\"valor\":\"5.01\"}").status()).isEqualTo(400);
      assertThat(psp.books(txid)).isEqualTo(new Books(1, 0, 2000, 0, 1500));
      psp.finishRefunds(txid, true).block();
    }
    assertThat(psp.books(txid)).isEqualTo(new Books(1, 0, 2000, 1500, 0));
    assertThat(totals(new PixType(), psp.apiUrl(), bearer, reference, txid))
        .contains("captured=20.00", "refunds={a=15.00 BRL}");
    assertThat(webhooks).extracting(WireRequest::target).containsExactly("/hook/pix", "/hook/pix");
    assertThat(webhooks.get(1).json().at("/pix/0/devolucoes/0/status").asText())
        .isEqualTo("DEVOLVIDO");
  }

  @Test
  void aBrCodeEndsInItsChecksum() {
    assertThat(
            BrCode.of(
                "pix.example.com/qr/v2/5f0c1e7a9b3d4c62a8e1d7f4b2c6093e",
                "LOJA EXEMPLO",
                "SAO PAULO"))
        .startsWith("00020101021226760014br.gov.bcb.pix2554")
        .endsWith("63043963");
  }

  @Test
  void theGatewayRecordsOnlyCallbacksWithItsKeys() {
    Purchase purchase = sandbox.gateway().pix("5.00");
    WireRequest callback =
        WireRequest.post(
                purchase.request().path("callbackUrl").asText(),
                WireResponse.object().put("status", "approved"))
            .with("X-VTEX-API-AppKey", GatewaySimulator.APP_KEY);

    assertThat(client.send(callback, LIMIT).block().status()).isEqualTo(401);
    assertThat(
            client
                .send(callback.with("X-VTEX-API-AppToken", GatewaySimulator.APP_TOKEN), LIMIT)
                .block()
                .status())
        .isEqualTo(200);
    assertThat(sandbox.gateway().callbacks(purchase.paymentId())).hasSize(1);
  }

  private static List<Integer> strikes(long seed) {
    Faults faults = new Faults();
    faults.randomly(seed, 0.1, List.of(Fault.busy()), Set.of(CallKind.CAPTURE));
    WireRequest request = WireRequest.post("/", WireResponse.object());
    return IntStream.range(0, 1000)
        .boxed()
        .filter(
            n ->
                faults
                        .pass(
                            "p", CallKind.CAPTURE, request, Mono.just(WireResponse.plain(200, "")))
                        .block()
                        .status()
                    == 429)
        .toList();
  }

  private static WireResponse authorize(Purchase purchase) {
    return sandbox.loopback().client().send(authorization(purchase), LIMIT).block();
  }

  private static WireRequest authorization(Purchase purchase) {
    ObjectNode body =
        WireResponse.object()
            .put("capture", false)
            .put("reference", purchase.paymentId().substring(16))
            .put("amount", 10000)
            .put("expirationMonth", "01")
            .put("expirationYear", 2035)
            .put("cardNumber", purchase.request().at("/card/numberToken").asText());
    return WireRequest.post(purchase.request().path("secureProxyUrl").asText(), body)
        .with("X-PROVIDER-Forward-To", sandbox.rede().apiUrl() + "/v2/transactions")
        .with("X-PROVIDER-Forward-Authorization", redeBearer);
  }

  /** What the real adapter reads from the simulator. */
  private static List<String> totals(
      AdapterType type, String api, String bearer, String reference, String id) {
    Money zero = Money.of("0", "BRL");
    Adapter adapter =
        type.create(
            new AdapterType.Setup(false, Map.of("api", api, "token", api), type.defaultOptions()));
    Exchange.Direct query =
        (Exchange.Direct)
            adapter.totals(
                new Caller(new Credentials(Map.of()), Instant.EPOCH),
                new Charge(
                    reference,
                    PaymentMethod.PIX,
                    zero,
                    Instant.EPOCH,
                    Receipt.of(id),
                    zero,
                    zero,
                    Set.of()));
    WireResponse response = call("GET", query.call().url(), bearer, "");
    Reply reply = new Reply(response.status(), name -> null, response.body().getBytes(UTF_8));
    return Facts.of(((Exchange.Done) query.next().apply(reply)).outcome());
  }

  private static String rede(String method, String path, long amount) {
    return call(
            method,
            sandbox.rede().apiUrl() + "/v2/transactions" + path,
            redeBearer,
            "{\"amount\":" + amount + "}")
        .text("returnCode");
  }

  private static WireResponse call(String method, String url, String authorization, String body) {
    Map<String, String> headers =
        Map.of("Authorization", authorization, "Content-Type", WireResponse.JSON);
    return client.send(new WireRequest(method, url, headers, body), LIMIT).block();
  }

  private static String bearer(String url, String id, String secret, boolean json) {
    String basic =
        "Basic " + Base64.getEncoder().encodeToString((id + ":" + secret).getBytes(UTF_8));
    String body =
        json ? "{\"grant_type\":\"client_credentials\"}" : "grant_type=client_credentials";
    return "Bearer " + call("POST", url, basic, body).text("access_token");
  }
}
