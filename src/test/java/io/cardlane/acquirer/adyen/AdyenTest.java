package io.cardlane.acquirer.adyen;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.CANCEL;
import static io.cardlane.acquirer.contract.Step.CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_PAYMENT;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.contract.Step.PROBE;
import static io.cardlane.acquirer.contract.Step.REFUND;
import static io.cardlane.acquirer.contract.Step.REVERSE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Signatures;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdyenTest extends AdapterContract {
  private static final String KEY =
      "00112233445566778899AABBCCDDEEFF0123456789ABCDEF0F1E2D3C4B5A6978";
  private static final String PSP = "AUTH000000000001";
  private static final String CREATE = "POST /v71/payments";
  private static final String ON = "POST /v71/payments/" + PSP;
  private static final String AUTHORISED =
      result("Authorised", ",'additionalData':{'authCode':'654321'}");
  private static final String RECEIVED = "{'status':'received','pspReference':'MODI000000000001'}";
  private static final Money AMOUNT = Money.of("10.50", "BRL");

  private static final List<Case> PAYMENTS =
      List.of(
          AUTHORIZE
              .that("places a hold")
              .in(3)
              .withSetting("softDescriptor", "Loja")
              .call(CREATE, 200, AUTHORISED)
              .header("X-API-Key", "made-up-key")
              .header("Idempotency-Key", Case.REFERENCE)
              .sends(
                  "{'merchantAccount':'DemoShopECOM','reference':'"
                      + Case.REFERENCE
                      + "','amount':{'currency':'BRL','value':15700},'installments':{'value':3},"
                      + "'shopperStatement':'Loja','additionalData':{'manualCapture':'true'},'paymentMethod':{'type':'scheme','number':'"
                      + Case.CARD_NUMBER
                      + "','cvc':'123','expiryMonth':'03','expiryYear':'2031'}}")
              .gives("approved", "id=" + PSP, "authorizationCode=654321", "uncaptured"),
          AUTHORIZE
              .that("forwards a wallet's cryptogram")
              .withWallet()
              .call(CREATE, 200, AUTHORISED)
              .sends(
                  "{'paymentMethod':{'brand':'applepay'},'mpiData':{'cavv':'"
                      + Case.CRYPTOGRAM
                      + "','eci':'05'}}")
              .gives("approved"),
          charged("500", "JPY", 500),
          charged("500", "CLP", 50000),
          charged("500.00", "IDR", 500),
          charged("1.255", "KWD", 1255),
          AUTHORIZE
              .that("would round rupiah")
              .of("500.50", "IDR")
              .gives("declined", "code=invalid-amount"),
          AUTHORIZE
              .that("sends the shopper to 3-D Secure")
              .call(
                  CREATE,
                  200,
                  result(
                      "RedirectShopper",
                      ",'action':{'type':'redirect','method':'GET','url':'https://acs.example/1'}"))
              .gives("pending", "redirect=https://acs.example/1"),
          AUTHORIZE
              .that("needs a form posted")
              .call(
                  CREATE,
                  200,
                  result(
                      "RedirectShopper",
                      ",'action':{'type':'redirect','method':'POST','url':'https://acs.example/1'}"))
              .gives("declined"),
          AUTHORIZE
              .that("is only received")
              .call(CREATE, 200, result("Received", ""))
              .gives("pending", "id=" + PSP),
          AUTHORIZE
              .that("is refused with a 200")
              .call(
                  CREATE, 200, result("Refused", ",'refusalReasonCode':'12','refusalReason':'No.'"))
              .gives("declined", "code=12", "no hold"),
          AUTHORIZE
              .that("ends in an error")
              .call(CREATE, 200, result("Error", ""))
              .gives("declined", "hold remains", "id=null"),
          AUTHORIZE
              .that("is granted in part")
              .call(CREATE, 200, result("PartiallyAuthorised", ""))
              .gives("declined", "hold remains", "id=" + PSP),
          AUTHORIZE
              .that("has a bad number")
              .call(CREATE, 422, error("101", "validation"))
              .gives("declined", "code=101"),
          AUTHORIZE
              .that("names the field at fault")
              .call(
                  CREATE,
                  422,
                  error("130", "validation")
                      .replace(
                          "Some words", "Required field \\u0027reference\\u0027 is not provided"))
              .gives("declined", "message=The acquirer rejected the request as invalid: reference"),
          AUTHORIZE
              .that("races its first send")
              .call(CREATE, 422, error("704", "validation"))
              .gives("unknown"),
          AUTHORIZE
              .that("fails inside Adyen")
              .call(CREATE, 500, error("903", "internal"))
              .gives("unknown"),
          AUTHORIZE
              .that("is not set up")
              .call(CREATE, 500, error("905", "configuration"))
              .gives("not-sent", "CREDENTIALS"),
          AUTHORIZE
              .that("lacks the role")
              .call(CREATE, 403, error("010", "security"))
              .gives("not-sent", "CREDENTIALS"));

  private static final List<Case> OPERATIONS =
      List.of(
          CAPTURE
              .that("is only received")
              .call(ON + "/captures", 201, RECEIVED)
              .header("Idempotency-Key", Case.OPERATION)
              .sends(
                  "{'reference':'"
                      + Case.OPERATION
                      + "','amount':{'currency':'BRL','value':12000}}")
              .gives("pending", "id=MODI000000000001"),
          CANCEL
              .that("is only received")
              .call(ON + "/cancels", 201, RECEIVED)
              .omits("/amount")
              .gives("pending"),
          CANCEL
              .that("goes by reference without an id")
              .unnamed()
              .call("POST /v71/cancels", 201, RECEIVED)
              .sends("{'paymentReference':'" + Case.REFERENCE + "'}")
              .gives("approved"),
          REFUND
              .that("is only received")
              .call(ON + "/refunds", 201, RECEIVED)
              .sends("{'amount':{'value':5000}}")
              .gives("pending"),
          REFUND
              .that("names no payment")
              .call(ON + "/refunds", 422, error("167", "validation"))
              .gives("declined", "code=167"),
          REVERSE
              .that("has a key of its own")
              .unnamed()
              .call("POST /v71/cancels", 201, RECEIVED)
              .header("Idempotency-Key", Case.REFERENCE + "R")
              .sends("{'paymentReference':'" + Case.REFERENCE + "'}")
              .gives("approved"),
          FIND_PAYMENT.that("cannot tell").gives("unknown"),
          FIND_REFUND.that("cannot tell").gives("unknown"),
          FIND_CAPTURE
              .that("still awaits its webhook")
              .pendingAs("MODI000000000001")
              .gives("pending"),
          PROBE
              .that("is answered")
              .call("POST /v71/paymentMethods", 200, "{'paymentMethods':[]}")
              .sends("{'merchantAccount':'DemoShopECOM'}")
              .gives("approved"));

  @Override
  protected AdapterType type() {
    return new AdyenType();
  }

  @Override
  protected Fixtures fixtures() {
    return new Fixtures(
        Map.of("merchantAccount", "DemoShopECOM", "apiKey", "made-up-key", "hmacKey", KEY),
        new PaymentMethod("Visa"),
        Receipt.of(PSP),
        Stream.concat(PAYMENTS.stream(), OPERATIONS.stream()).toList());
  }

  @Test
  @Tag("specs")
  void everyPaymentRequestFitsAdyensFile() throws IOException {
    assertRequestsFit("adyen-checkout.json", "/v71", PROBE);
  }

  @Test
  void aTransientErrorIsLeftForAResendUnderTheSameKey() {
    Function<String, String> headers = name -> name.equals("transient-error") ? "TRUE" : null;
    Reply refused = new Reply(422, headers, Json.text(error("000", "validation")).getBytes(UTF_8));
    Reply failed = new Reply(200, headers, Json.text(result("Error", "")).getBytes(UTF_8));

    assertThat(
            List.of(
                AdyenReplies.authorization(refused),
                AdyenReplies.authorization(failed),
                AdyenReplies.received(refused, Outcome.Approved::new)))
        .hasOnlyElementsOfType(Outcome.Unknown.class);
  }

  @Test
  void anHmacKeyThatWasCutShortHasTheWrongForm() {
    assertThat(malformed("hmacKey", KEY)).isFalse();
    assertThat(malformed("hmacKey", KEY.substring(2))).isTrue();
  }

  @Test
  void theKnownSignaturesVerify() {
    String authorisation =
        message("AUTHORISATION", "true", PSP, "", "fr7FwTqztfAvCRsBAoN0E3QRLLhhNdpeCvOBfPfPXoE=");
    String capture =
        message(
            "CAPTURE",
            "true",
            "CAPT000000000001",
            PSP,
            "81+AoG1OMngSSSHYlUd4kgXiju7ul6mOb+NWKM5GzuE=");

    assertThat(read(fixtures().caller(), authorisation))
        .isEqualTo(
            new Webhook.Accepted(
                List.of(
                    new Notice(
                        "AUTHORISATION:" + PSP + ":true",
                        "PAY123",
                        PSP,
                        new Notice.Authorized(
                            new Outcome.Approved(Receipt.of(PSP), AMOUNT, false), AMOUNT))),
                "[accepted]"));
    assertThat(notices(read(fixtures().caller(), capture)))
        .singleElement()
        .returns(PSP, Notice::acquirerId)
        .returns(
            new Notice.Operated(
                OperationKind.CAPTURE,
                "PAY123",
                new Outcome.Approved(Receipt.of("CAPT000000000001"), AMOUNT, false),
                AMOUNT,
                false),
            Notice::news);
  }

  @ParameterizedTest
  @CsvSource({
    "1050, 1051",
    "false, true",
    "CAPTURE, REFUND",
    "BRL, USD",
    "PAY123, PAY124",
    "hmacSignature, other"
  })
  void aChangedItemIsRejected(String from, String to) {
    assertThat(read(fixtures().caller(), signed("CAPTURE", "false").replace(from, to)))
        .isInstanceOf(Webhook.Rejected.class);
  }

  @Test
  void onlyThisAccountsKeysAndEventsCount() {
    String body = signed("REFUND", "true");
    Map<String, Secret> rotated =
        new HashMap<>(fixtures().caller("hmacKey", "AB".repeat(32)).credentials().values());
    rotated.put("previousHmacKey", new Secret(KEY));

    assertThat(read(fixtures().caller("hmacKey", "AB".repeat(32)), body))
        .isInstanceOf(Webhook.Rejected.class);
    assertThat(read(fixtures().caller("hmacKey", "not hex"), body))
        .isInstanceOf(Webhook.Rejected.class);
    assertThat(notices(read(new Caller(new Credentials(rotated), Case.NOW), body))).hasSize(1);
    assertThat(notices(read(fixtures().caller("merchantAccount", "OtherECOM"), body))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "REFUND, false, REFUND, declined, false",
    "CANCELLATION, true, CANCEL, approved, false",
    "TECHNICAL_CANCEL, true, CANCEL, approved, false",
    "EXPIRE, true, CANCEL, approved, false",
    "CANCEL_OR_REFUND, true, REFUND, approved, false",
    "CAPTURE_FAILED, true, CAPTURE, declined, true",
    "REFUND_FAILED, true, REFUND, declined, true",
    "REFUNDED_REVERSED, true, REFUND, declined, true"
  })
  void anOperationEndsByWebhook(
      String event, String success, OperationKind kind, String outcome, boolean late) {
    Notice.Operated news =
        (Notice.Operated) notices(read(fixtures().caller(), signed(event, success))).get(0).news();

    assertThat(List.of(news.kind(), news.outcome().label(), news.late()))
        .isEqualTo(List.of(kind, outcome, late));
  }

  @Test
  void aCancelOrRefundMadeInThePortalSaysWhichItWas() {
    String body =
        signed("CANCEL_OR_REFUND", "true")
            .replace("\"hmacSignature", "\"modification.action\":\"cancel\",\"hmacSignature");

    assertThat(notices(read(fixtures().caller(), body)))
        .map(Notice::news)
        .containsExactly(
            new Notice.Operated(
                OperationKind.CANCEL,
                "PAY123",
                new Outcome.Approved(Receipt.of("MODI000000000001"), AMOUNT, false),
                AMOUNT,
                false));
  }

  @Test
  void anExpiryWithNoOriginalNamesThePaymentItself() {
    assertThat(notices(read(fixtures().caller(), signed("EXPIRE", "true", PSP, ""))))
        .singleElement()
        .returns(PSP, Notice::acquirerId)
        .returns("PAY123", Notice::reference);
  }

  @ParameterizedTest
  @ValueSource(strings = {"CAPTURE", "REFUND"})
  void adyensOwnRetryIsANewEventAndARedeliveryIsNot(String event) {
    assertThat(eventId(event, "", 2)).isEqualTo(eventId(event, "", 1));
    assertThat(
            List.of(
                eventId(event, "", 1),
                eventId(event + "_FAILED", "Technical issue", 2),
                eventId(event, "Transaction Recaptured", 3),
                eventId(event + "_FAILED", "Technical issue", 4),
                eventId(event, "Transaction Recaptured", 5)))
        .doesNotHaveDuplicates();
  }

  @Test
  void aChargebackIsNewsAndAnUnknownEventIsNot() {
    assertThat(notices(read(fixtures().caller(), signed("CHARGEBACK", "true"))))
        .map(Notice::news)
        .containsExactly(new Notice.Chargeback(AMOUNT));
    assertThat(notices(read(fixtures().caller(), signed("REPORT_AVAILABLE", "true")))).isEmpty();
  }

  private String eventId(String event, String reason, int day) {
    String unsigned =
        Json.text(
            "'reason':'"
                + reason
                + "','eventDate':'2026-01-0"
                + day
                + "T10:00:00+01:00','eventCode'");
    return notices(
            read(fixtures().caller(), signed(event, "true").replace("\"eventCode\"", unsigned)))
        .get(0)
        .eventId();
  }

  private static String signed(String event, String success) {
    return signed(event, success, "MODI000000000001", PSP);
  }

  private static String signed(String event, String success, String id, String original) {
    String text = id + ":" + original + ":DemoShopECOM:PAY123:1050:BRL:" + event + ":" + success;
    byte[] signature = Signatures.hmacSha256(HexFormat.of().parseHex(KEY), text.getBytes(UTF_8));
    return message(event, success, id, original, Base64.getEncoder().encodeToString(signature));
  }

  private static String message(
      String event, String success, String id, String original, String signature) {
    return Json.text(
        "{'notificationItems':[{'NotificationRequestItem':{'eventCode':'"
            + event
            + "','success':'"
            + success
            + "','pspReference':'"
            + id
            + "',"
            + (original.isEmpty() ? "" : "'originalReference':'" + original + "',")
            + "'merchantAccountCode':'DemoShopECOM','merchantReference':'PAY123','amount':{'currency':'BRL','value':1050},'additionalData':{'hmacSignature':'"
            + signature
            + "'}}}]}");
  }

  private static Case charged(String amount, String currency, int units) {
    String wire = "'amount':{'currency':'" + currency + "','value':" + units + "}";
    return AUTHORIZE
        .that("is in " + currency)
        .of(amount, currency)
        .call(CREATE, 200, result("Authorised", "," + wire))
        .sends("{" + wire + "}")
        .gives("approved", "amount=" + amount + " " + currency);
  }

  private static String result(String code, String more) {
    return "{'resultCode':'" + code + "','pspReference':'" + PSP + "'" + more + "}";
  }

  private static String error(String code, String type) {
    return "{'errorCode':'" + code + "','errorType':'" + type + "','message':'Some words.'}";
  }
}
