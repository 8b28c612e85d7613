package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Mapped.AMOUNT;
import static io.cardlane.acquirer.mapping.Mapped.API;
import static io.cardlane.acquirer.mapping.Mapped.AUTHORIZE;
import static io.cardlane.acquirer.mapping.Mapped.CALLER;
import static io.cardlane.acquirer.mapping.Mapped.CARD;
import static io.cardlane.acquirer.mapping.Mapped.adapter;
import static io.cardlane.acquirer.mapping.Mapped.charge;
import static io.cardlane.acquirer.mapping.Mapped.direct;
import static io.cardlane.acquirer.mapping.Mapped.outcome;
import static io.cardlane.acquirer.mapping.Mapped.payment;
import static io.cardlane.acquirer.mapping.Mapped.refund;
import static io.cardlane.acquirer.mapping.Mapped.secure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Recipient;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappedRequestsTest {
  private static final String REFUND =
      """
      refund:
        request: POST /charges/{$charge.id}/refunds?from={$credentials.id}
        json: {amount: $amount.minor}
        replies: [approved: .ok]
      """;

  @Test
  void valuesKeepTheirTypesAndWhatIsNullIsLeftOut() {
    Adapter adapter =
        adapter(
            """
        authorize:
          request: POST /charges
          json:
            fixed: [5, "5", true, "0012"]
            count: (if ($installments > 1) $installments)
            contact: {email: $buyer.email}
            tax: (digits($buyer.document))
            payments:
              - card: {pan: $card.number, cvv: $card.securityCode}
                expiry: "{$card.month}/{$card.shortYear}"
          read: {id: .id}
          replies: [approved: .ok]
        """);

    assertThat(secure(adapter.authorize(CALLER, payment())).body().text().replace('"', '\''))
        .isEqualTo(
            "{'fixed':[5,'5',true,'0012'],'tax':'12345678909','payments':[{'card':{'pan':'#vtex#token#1#number#'},'expiry':'03/31'}]}");
  }

  @ParameterizedTest
  @CsvSource({
    "1500,JPY,1500,1500",
    "100,BRL,10000,100.00",
    "1.234,KWD,1234,1.234",
    "7,ISK,700,7.00",
    "99999999999999.99,BRL,9999999999999999,99999999999999.99"
  })
  void amountsAreExactInEitherUnit(String amount, String currency, String minor, String major) {
    Adapter adapter =
        adapter(
            AUTHORIZE.replace(
                "{pan:", "{a: $amount.minor, b: $amount.major, c: $amount.text, pan:"));

    assertThat(
            secure(
                    adapter.authorize(
                        CALLER, payment(Money.of(amount, currency), CARD, "", Extras.NONE)))
                .body()
                .text())
        .startsWith("{\"a\":" + minor + ",\"b\":" + major + ",\"c\":\"" + major + "\"");
  }

  @Test
  void anAmountIsNeverRounded() {
    assertThat(
            outcome(
                adapter(AUTHORIZE)
                    .authorize(CALLER, payment(Money.of("1.50", "COP"), CARD, "", Extras.NONE))))
        .isInstanceOfSatisfying(
            Outcome.Declined.class,
            declined -> assertThat(declined.code()).isEqualTo("invalid-amount"));
  }

  @Test
  void aBuyersTextStaysAValueWhereverItLands() {
    Adapter adapter =
        adapter(
            """
        authorize:
          - {request: POST /cards, json: {name: $buyer.name, pan: $card.number}, replies: [pending: .ok]}
          - {when: $method.kind == "invoice", request: POST /slips, replies: [pending: .ok]}
          - request: POST /pix/{$buyer.name}?payer={$buyer.name}
            headers: {X-Payer: $buyer.name}
            form: {payer: {name: $buyer.name}}
            replies: [pending: .ok]
        """);
    String name = "Zé \"A\"&b=/?\r\nX: #vtex#";
    String escaped = "Z%C3%A9%20%22A%22%26b%3D%2F%3F%0D%0AX%3A%20%23%20vtex%20%23";

    DirectCall pix = direct(adapter.authorize(CALLER, payment(AMOUNT, null, name, Extras.NONE)));
    assertThat(pix.url()).isEqualTo(API + "/pix/" + escaped + "?payer=" + escaped);
    assertThat(pix.headers()).containsExactly(Map.entry("X-Payer", "Ze \"A\"&b=/? X: # vtex #"));
    assertThat(pix.body().text()).isEqualTo("payer%5Bname%5D=" + escaped.replace("%20", "+"));
    assertThat(
            secure(adapter.authorize(CALLER, payment(AMOUNT, CARD, name, Extras.NONE)))
                .body()
                .text())
        .isEqualTo(
            "{\"name\":\"Zé \\\"A\\\"&b=/?\\r\\nX: # vtex #\",\"pan\":\"#vtex#token#1#number#\"}");
  }

  @Test
  void aUrlIsNeverSentWithAValueMissingOrClimbing() {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            REFUND,
            "lookUp: {request: 'GET /charges?id={$charge.id}', replies: [absent: $status == 404]}");

    assertThat(outcome(adapter.lookUp(CALLER, charge(null))))
        .isEqualTo(new Outcome.Unknown("mapping.yaml:14: a value in the URL is empty"));
    assertThat(outcome(adapter.perform(CALLER, refund(null, charge("..")))))
        .isInstanceOf(Outcome.NotSent.class);
    assertThat(outcome(adapter.perform(CALLER, refund(null, charge(null)))))
        .isInstanceOf(Outcome.Declined.class);
  }

  @Test
  void splitRecipientsReachTheBody() {
    Adapter adapter =
        adapter(
            AUTHORIZE.replace(
                "{pan:",
                "{split: '([for ($recipients) {\"to\": .id, \"cents\": .amount.minor}])', pan:"));
    Recipient seller =
        new Recipient(
            "seller-1",
            "S",
            "CNPJ",
            "1",
            "seller",
            new BigDecimal("-4.9"),
            BigDecimal.ZERO,
            false,
            false);

    assertThat(
            secure(
                    adapter.authorize(
                        CALLER, payment(AMOUNT, CARD, "", new Extras(Map.of(), List.of(seller)))))
                .body()
                .text())
        .contains("\"split\":[{\"to\":\"seller-1\",\"cents\":-490}]");
    assertThat(adapter.capabilities().has(Capabilities.Trait.SPLIT_ON_AUTHORIZE)).isTrue();
  }

  @Test
  void basicAndHeaderKeysGoOnBothLanes() {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            REFUND,
            "auth: {basic: {user: $credentials.id, password: $credentials.key}, headers: {X-Key: $credentials.key, X-None: $credentials.hook}}");
    Map<String, String> expected =
        Map.of("Authorization", "Basic c2hvcDpzM2NyZXQ=", "X-Key", "s3cret");

    assertThat(secure(adapter.authorize(CALLER, payment())).headers()).isEqualTo(expected);
    assertThat(direct(adapter.perform(CALLER, refund(null, charge("c1")))).headers())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      basic | grant_type=client_credentials&scope=pay | Basic c2hvcDpzM2NyZXQ=
      form  | grant_type=client_credentials&scope=pay&client_id=shop&client_secret=s3cret |
      json  | {"grant_type":"client_credentials","scope":"pay","client_id":"shop","client_secret":"s3cret"} |
      """)
  void theOauthClientIsSentTheWayTheApiWants(String sendAs, String body, String authorization) {
    Adapter adapter =
        adapter(
            AUTHORIZE,
            "auth: {oauth: {client: $credentials.id, secret: $credentials.key, fields: {scope: pay}, sendAs: "
                + sendAs
                + "}}");

    DirectCall request = adapter.oauth(CALLER.credentials()).orElseThrow().request();
    assertThat(request.body().text()).isEqualTo(body);
    assertThat(request.headers().get("Authorization")).isEqualTo(authorization);
    assertThat(adapter.endpoints())
        .map(Endpoint::url)
        .contains(request.url(), "https://login.example/token");
  }

  @Test
  void aDirectCallIsSignedHere() {
    Adapter adapter =
        adapter(
            AUTHORIZE, REFUND, hmac("{$request.method} {$request.path} {$now.seconds} {$body}"));

    // From: printf %s 'POST /v1/charges/c1/refunds?from=shop 1773144000 {"amount":500}' | openssl
    // dgst -sha256 -hmac s3cret
    assertThat(direct(adapter.perform(CALLER, refund(null, charge("c1")))).headers())
        .containsExactly(
            Map.entry(
                "X-Signature",
                "t=1773144000,v1=3880c13b489033da36359edbfe03686e531394833dc7e40a06149dfe0facc2fe;"));
  }

  @Test
  void aSignatureOverCardDataIsLeftToSecureProxy() {
    Exchange.CustomToken digest =
        (Exchange.CustomToken)
            adapter(AUTHORIZE, hmac("{$request.host} {$bodySha256Base64}"))
                .authorize(CALLER, payment());
    Exchange.CustomToken signature =
        (Exchange.CustomToken) digest.next().apply(new CardToken("#vtex#digest#1#"));
    SecureCall call = secure(signature.next().apply(new CardToken("#vtex#signature#1#")));

    assertThat(digest.expression().at("/sha256/0/replaceTokens/0").asText())
        .isEqualTo(call.body().text());
    assertThat(signature.expression())
        .hasToString(
            "{\"hmac-sha256\":[\"czNjcmV0\",{\"replaceTokens\":[\"acquirer.example #vtex#digest#1#\"]},\"hex\",\"base64\"]}");
    assertThat(call.headers()).containsEntry("X-Signature", "t=1773144000,v1=#vtex#signature#1#;");
  }

  @Test
  void aSignatureThatLeavesTheBodyOutNeedsNoCustomToken() {
    assertThat(
            secure(adapter(AUTHORIZE, hmac("{$now.seconds}")).authorize(CALLER, payment()))
                .headers()
                .get("X-Signature"))
        .matches("t=1773144000,v1=\\p{XDigit}{64};");
  }

  @Test
  void noExpressionSeesTheBodyThatIsSigned() {
    assertThatThrownBy(() -> adapter(AUTHORIZE, hmac("{(uppercase($body))}")))
        .hasMessageContaining("can only stand alone");
  }

  @Test
  void aSignatureThatSecureProxyCannotComputeIsAnErrorAtLoad() {
    String holderInForm = AUTHORIZE.replace("json: {", "form: {name: $card.holder, ");

    assertThatThrownBy(() -> adapter(holderInForm, hmac("{$body}")))
        .hasMessageContaining("cannot cover a form that holds $card.holder");
    assertThatThrownBy(
            () -> adapter(AUTHORIZE, hmac("{$body}").replace("{key:", "{algorithm: sha512, key:")))
        .hasMessageContaining("must be sha256");
  }

  private static String hmac(String over) {
    return "auth: {hmac: {key: $credentials.key, over: '"
        + over
        + "', headers: {X-Signature: 't={$now.seconds},v1={$signature};'}}}";
  }
}
