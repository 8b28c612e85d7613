package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AMOUNT;
import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.CARD;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.charge;
import static io.cardlane.acquirer.mapping.Mapped.direct;
import static io.cardlane.acquirer.mapping.Mapped.headers;
import static io.cardlane.acquirer.mapping.Mapped.payment;
import static io.cardlane.acquirer.mapping.Mapped.refund;
import static io.cardlane.acquirer.mapping.Mapped.secure;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.OrderDetails;
import io.cardlane.protocol.request.CreateRequest;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a mapping can put into a request: a Create's values, card tokens and hashes. */
class MappedValuesTest {
  private static final String CREATE =
      """
      {"paymentId": "P1", "transactionId": "T1", "reference": "504211", "paymentMethod": "Pix",
       "value": 19.90, "currency": "BRL", "paymentMethodCustomCode": "77", "deviceFingerprint": "fp-1",
       "referenceValue": 18.00, "installmentsInterestRate": 1.99, "installmentsValue": 6.633,
       "totalCartValue": {"odd": [1]}, "metadata": {"bankCode": 1007, "deep": {"a": 1}},
       "card": {"bin": "423564"},
       "miniCart": {"shippingValue": "1,50", "taxValue": 1e25,
         "buyer": {"document": "123", "documentType": "cpf"}, "shippingAddress": {"city": "Recife"},
         "items": [{"name": "Atlas #vtex#token#1#number#", "price": 9.2, "quantity": 2.0}, 7]}}
      """;

  @Test
  void allThatACreateBringsReachesTheRequestAndNoOddValueFailsIt() {
    Extras extras = CreateRequest.read(CREATE.getBytes(UTF_8), false).order().extras();

    assertThat(
            body(
                """
            ids: "{$paymentId} {$transactionId} {$orderReference} {$method.customCode}"
                device: $deviceFingerprint
                bin: $card.bin
                type: $buyer.documentType
                city: $shippingAddress.city
                meta: $metadata
                interest: [$interest.rate, $interest.installment.minor, $interest.amountBefore.text]
                cart: [$cart.total.minor, $cart.shipping.minor, $cart.tax.minor]
                items: '([for ($cart.items) [.name, .price.minor * .quantity]])'
            """,
                extras))
        .isEqualTo(
            Json.text(
                "{'ids':'P1 T1 504211 77','device':'fp-1','bin':'423564','type':'CPF','city':'Recife',"
                    + "'meta':{'bankCode':'1007'},'interest':[1.99,663,'18.00'],'cart':[null,150,null],"
                    + "'items':[['Atlas # vtex #token#1#number#',1840]]}"));
  }

  @Test
  void aCartPastTheLimitHasNoItemsAndABinThatIsTooLongIsDropped() {
    String create =
        CREATE.replace(", 7]", ",{}".repeat(1000) + "]").replace("423564", "4235647728");
    OrderDetails order = CreateRequest.read(create.getBytes(UTF_8), false).order().extras().order();

    assertThat(order.cart().items()).isEmpty();
    assertThat(order.cardBin()).isEmpty();
    assertThat(order.deviceFingerprint()).isEqualTo("fp-1");
  }

  @Test
  void fieldsKeepTheirWrittenOrderWithCardTokensAndMerges() {
    Adapter adapter =
        adapter(
            AUTHORIZE.replace(
                "{pan: $card.number}",
                "{a: 1, pan: $card.number, cvv: $card.securityCode, <<: {b: 2, c: 0}, name: $card.holder, c: 3}"));

    assertThat(secure(adapter.authorize(CALLER, payment())).body().text())
        .isEqualTo(
            Json.text(
                "{'a':1,'pan':'#vtex#token#1#number#','b':2,'c':3,'name':'#vtex#token#1#holder#'}"));
  }

  @Test
  void aCardTokenInAHeaderSendsTheCallThroughTheProxy() {
    Adapter adapter =
        adapter(
            AUTHORIZE.replace(
                "json: {pan: $card.number}",
                "headers: {X-Card: '{$buyer.name} {$card.number};', X-Cvv: $card.securityCode}"));
    SecureCall call =
        secure(adapter.authorize(CALLER, payment(AMOUNT, CARD, "#vtex#a\0", Extras.NONE)));

    assertThat(call.headers()).isEqualTo(Map.of("X-Card", "# vtex #a  #vtex#token#1#number#;"));
    assertThat(call.body().text()).isEqualTo("{}");
  }

  /** The values are those of RFC 1321, FIPS 180 and RFC 2202. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      md5("abc")                                        | 900150983cd24fb0d6963f7d28e17f72
      md5("abc", "base64")                              | kAFQmDzST7DWlj99KOF/cg==
      sha1("abc")                                       | a9993e364706816aba3e25717850c26c9cd0d89d
      hmac-md5("what do ya want for nothing?", "Jefe")  | 750c783e6ab0b503eaa86e310a5db738
      base64("abc")                                     | YWJj
      """)
  void hashesAreFunctions(String call, String value) {
    assertThat(body("x: (" + call + ")\n", Extras.NONE)).isEqualTo("{\"x\":\"" + value + "\"}");
  }

  @Test
  void aPlainHashSignsADirectCallHereAndACardCallAtTheProxy() {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            """
        auth: {hash: {algorithm: sha512, over: "{$credentials.key}{$body}", headers: {X-Sign: $signature, Content-MD5: $bodyMd5Base64}}}
        refund: {request: POST /refunds, json: {a: 1}, replies: [approved: .ok]}
        """);
    Exchange.CustomToken digest = (Exchange.CustomToken) adapter.authorize(CALLER, payment());
    Exchange.CustomToken signature =
        (Exchange.CustomToken) digest.next().apply(new CardToken("#vtex#d#1#"));

    assertThat(direct(adapter.perform(CALLER, refund(null, charge("c1")))).headers())
        .containsEntry("X-Sign", Hashing.sha512().hashString("s3cret{\"a\":1}", UTF_8).toString())
        .containsEntry("Content-MD5", "u2y1xo30ZSlByvZSo2by2A==");
    assertThat(digest.expression().at("/md5/1").asText()).isEqualTo("base64");
    assertThat(signature.expression().at("/sha512/0/replaceTokens/0").asText())
        .isEqualTo("s3cret{\"pan\":\"#vtex#token#1#number#\"}");
  }

  @Test
  void aWebhooksHashNeedsASecretThatTheMerchantHas() {
    String hooks =
        """
        webhooks:
          verify: {hash: {over: "{$body}{$credentials.key}"}, given: $headers.X-Sign}
          events: [{chargeback: .lost, chargeId: .id}]
        """;
    String body = "{\"id\":\"c1\",\"lost\":true}";
    Function<String, Webhook> signedWith =
        key ->
            new Webhook(
                headers("X-Sign", Hashing.sha256().hashString(body + key, UTF_8).toString()),
                body.getBytes(UTF_8));

    assertThat(adapter(AUTHORIZE, hooks).read(CALLER, signedWith.apply("s3cret")))
        .isInstanceOf(Webhook.Accepted.class);
    assertThat(adapter(AUTHORIZE, hooks).read(CALLER, signedWith.apply("guess")))
        .isInstanceOf(Webhook.Rejected.class);
    assertThat(
            adapter(AUTHORIZE, hooks.replace(".key", ".hook")).read(CALLER, signedWith.apply("")))
        .isInstanceOf(Webhook.Rejected.class);
    assertThatThrownBy(() -> adapter(AUTHORIZE, hooks.replace(".key", ".id")))
        .hasMessageContaining("must hold a secret");
  }

  /** The body with these fields, less its card. */
  private static String body(String fields, Extras extras) {
    Adapter adapter =
        adapter(
            AUTHORIZE.replace(
                "json: {pan: $card.number}\n", "json:\n    pan: $card.number\n    " + fields));
    return secure(adapter.authorize(CALLER, payment(AMOUNT, CARD, "Ana", extras)))
        .body()
        .fields()
        .without("pan")
        .toString();
  }
}
