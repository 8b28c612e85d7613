package io.cardlane.e2e;

import static io.cardlane.e2e.Stage.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.zxing.BinaryBitmap;
import com.google.zxing.DecodeHintType;
import com.google.zxing.RGBLuminanceSource;
import com.google.zxing.common.HybridBinarizer;
import com.google.zxing.qrcode.QRCodeReader;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.config.Settings;
import io.cardlane.e2e.Line.Heard;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.merchant.MerchantSettings.Declared;
import io.cardlane.model.Money;
import io.cardlane.model.Recipient;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.wire.WireResponse;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Look-ups are a minute apart here, so each result comes from what the test does. */
class PendingFlowsTest {
  private static final String SIGNED = "X-Signature: " + ScriptedAdapter.SIGNATURE + "\r\n";
  private static final ScriptedAdapter BANK = new ScriptedAdapter(Set.of());
  private static Stage stage;

  @BeforeAll
  static void start(@TempDir Path folder) {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              deployment.withPix().section("recovery").put("interval", "2m");
              deployment.section("server").putArray("trustedProxies").add("127.0.0.1/32");
              deployment
                  .section("acquirers")
                  .withObjectProperty(SandboxDeployment.PIX_ACQUIRER)
                  .putArray("webhookSources")
                  .add("127.0.0.1/32")
                  .add("198.51.100.0/24");
            },
            PendingFlowsTest::withBank);
    stage.sandbox.pix().sendWebhooksTo(() -> SandboxDeployment.pixWebhookUrl(stage.url()));
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @Test
  void aPixPaymentShowsItsCodeAsTextAndImageAndIsCalledBackWhenPaid() throws Exception {
    Purchase purchase = stage.sandbox.gateway().pix("9.90");

    WireResponse answer = stage.create(purchase);
    JsonNode payload = WireResponse.parse(answer.json().at("/paymentAppData/payload").asText());

    assertThat(answer.text("status")).isEqualTo("undefined");
    assertThat(answer.json().path("delayToCancel").asInt()).isEqualTo(1800);
    assertThat(decode(payload.path("qrCodeBase64Image").asText()))
        .isEqualTo(payload.path("code").asText())
        .startsWith("000201");
    assertThat(stage.sandbox.pix().pay(purchase.paymentId()).block()).isTrue();
    assertThat(stage.callback(purchase).path("status").asText()).isEqualTo("approved");
    assertThat(stage.gateway.settle(purchase, "s1", "9.90").block().status()).isEqualTo(200);
    eventually(
        () ->
            assertThat(stage.gateway.refund(purchase, "r1", "4.00").block().status())
                .isEqualTo(200));
    assertThat(stage.sandbox.books(purchase.paymentId()).standing()).isEqualTo(590);
  }

  @Test
  void aShopperWhoReturnsGoesOnlyToTheStoredUrlAndPromptsALookUp() throws IOException {
    Purchase purchase =
        purchase("RedirectPay")
            .with("returnUrl", "https://livraria.example/pedido nº1\r\nSet-Cookie: a");
    WireResponse answer = stage.create(purchase);
    String back = URI.create(BANK.received(purchase).returnUrl()).getPath();
    BANK.pay(purchase);

    Heard returned =
        Line.ask(stage, "GET " + back + "?returnUrl=https://elsewhere.example", "", "");

    assertThat(answer.text("paymentUrl")).startsWith("https://bank.example/pay/");
    assertThat(answer.json().has("redirectUrl")).isFalse();
    assertThat(returned.status()).isEqualTo(303);
    assertThat(returned.headers())
        .containsEntry(
            "Location", "https://livraria.example/pedido%20n%C2%BA1%0D%0ASet-Cookie:%20a");
    assertThat(stage.callback(purchase).path("status").asText()).isEqualTo("approved");
    assertThat(Line.ask(stage, "GET /return/UNKNOWN", "", "").status()).isEqualTo(404);
  }

  @ParameterizedTest
  @ValueSource(strings = {"inbound", "inbound-request"})
  void anInboundRequestOfAPaymentAppPromptsALookUp(String spelling) {
    Purchase purchase = purchase("AppPay");
    JsonNode app = stage.create(purchase).json().path("paymentAppData");
    BANK.pay(purchase);

    WireResponse inbound =
        stage
            .gateway
            .operate(
                purchase,
                spelling + "/hook",
                "i1",
                body -> body.putObject("requestData").put("body", "{\"status\":\"denied\"}"))
            .block();

    assertThat(app.path("appName").asText()).isEqualTo("bank.challenge");
    assertThat(app.path("payload").asText()).isEqualTo("{\"step\":1}");
    assertThat(inbound.text("requestId")).isEqualTo("i1");
    assertThat(inbound.json().at("/responseData/statusCode").asInt()).isEqualTo(200);
    assertThat(stage.callback(purchase).path("status").asText()).isEqualTo("approved");
  }

  @Test
  void anInvoiceHasItsNumbersAndOnlyASignedWebhookPaysIt() throws IOException {
    Purchase purchase = purchase("Boleto Bancário");
    WireResponse answer = stage.create(purchase);
    String hook = "POST /webhooks/bank/" + Sandbox.MERCHANT + "/events/1";
    String paid = "{\"paid\":\"" + BANK.received(purchase).reference() + "\",\"amount\":\"19.90\"}";

    assertThat(answer.text("identificationNumber")).isEqualTo(ScriptedAdapter.INVOICE_LINE);
    assertThat(answer.text("identificationNumberFormatted"))
        .isEqualTo("23790.50400 41990.313169 57008.109209 1 76900000019900");
    assertThat(answer.text("barCodeImageType")).isEqualTo("i25");
    assertThat(Line.ask(stage, hook, "X-Signature: forged\r\n", paid).status()).isEqualTo(401);
    assertThat(Line.ask(stage, "POST /webhooks/bank/nobody", SIGNED, paid).status()).isEqualTo(401);
    assertThat(Line.ask(stage, hook, SIGNED, "not JSON").status()).isEqualTo(400);
    assertThat(Line.ask(stage, hook, SIGNED, "{\"type\":\"new\"}").status()).isEqualTo(200);
    assertThat(stage.create(purchase).text("status")).isEqualTo("undefined");

    assertThat(Line.ask(stage, hook, SIGNED, paid).body()).isEqualTo("[accepted]");
    assertThat(Line.ask(stage, hook, SIGNED, paid).status()).isEqualTo(200);
    assertThat(stage.callback(purchase).path("status").asText()).isEqualTo("approved");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      198.51.100.7                 | true
      198.51.100.7:4431, 127.0.0.1 | true
      203.0.113.9                  | false
      198.51.100.7, 203.0.113.9    | false
      [2001:db8::1]:443            | false
      unknown                      | false
      """)
  void aWebhooksSourceIsTheNearestAddressThatIsNoTrustedProxy(String forwardedFor, boolean allowed)
      throws IOException {
    Heard answer =
        Line.ask(
            stage,
            "POST " + SandboxDeployment.pixWebhookUrl("") + "/pix",
            "X-Forwarded-For: " + forwardedFor + "\r\n",
            "{\"pix\":[]}");

    assertThat(answer.status()).isEqualTo(allowed ? 200 : 401);
    assertThat(answer.text("code")).isEqualTo(allowed ? "" : "source-not-allowed");
  }

  @Test
  void settingsAndRecipientsReachTheAdapter() {
    Purchase purchase =
        purchase("RedirectPay")
            .with("merchantSettings", List.of(Map.of("name", "Mode", "value", "1")))
            .with(
                "recipients",
                List.of(Map.of("id", "seller-1", "amount", 19.9, "comissionAmount", 2)));

    stage.create(purchase);

    assertThat(BANK.received(purchase).extras().settings()).isEqualTo(Map.of("Mode", "1"));
    assertThat(BANK.received(purchase).extras().recipients())
        .extracting(Recipient::id)
        .containsExactly("seller-1");
  }

  private static Purchase purchase(String method) {
    return stage.sandbox.gateway().purchase(method, Money.of("19.90", "BRL"));
  }

  private static String decode(String png) throws Exception {
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(Base64.getDecoder().decode(png)));
    int side = image.getWidth();
    var pixels = new RGBLuminanceSource(side, side, image.getRGB(0, 0, side, side, null, 0, side));
    return new QRCodeReader()
        .decode(
            new BinaryBitmap(new HybridBinarizer(pixels)),
            Map.of(DecodeHintType.PURE_BARCODE, true))
        .getText();
  }

  private static Settings withBank(Settings read) {
    Acquirer bank = new Acquirer("bank", BANK, false);
    Declared store = read.merchants().declared().get(0);
    List<Route> routes = new ArrayList<>(store.merchant().routes());
    routes.add(new Route(ScriptedAdapter.METHODS, new Account(bank, new Credentials(Map.of()))));
    Declared widened =
        new Declared(
            new Merchant(store.merchant().id(), routes, store.merchant().mode()),
            store.credentials());
    return new Settings(
        read.server(),
        read.tls(),
        read.admin(),
        read.store(),
        read.allowlist(),
        Stream.concat(read.acquirers().stream(), Stream.of(bank)).toList(),
        new MerchantSettings(List.of(widened), List.of(), GatewayMode.TOTAL, null, List.of()),
        read.egress(),
        read.payment(),
        read.reconciliation(),
        read.log(),
        read.tracing());
  }
}
