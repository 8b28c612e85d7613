package io.cardlane.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

/** The proxy is driven as a connector would drive it, towards a server that shows what arrived. */
class ProxySimulatorTest {
  private static final Duration LIMIT = Duration.ofSeconds(30);
  private static final TestCard CARD =
      new TestCard("Visa", "4235647728025682", "ZÉ \"&\" $1=\\", "012", "01", "2035");
  private static final AtomicReference<WireRequest> ARRIVED = new AtomicReference<>();
  private static Sandbox sandbox;
  private static WireServer acquirer;

  private final JsonNode create = sandbox.gateway().card(CARD, "10.00").request();
  private final String number = create.at("/card/numberToken").asText();
  private final String holder = create.at("/card/holderToken").asText();

  @BeforeAll
  static void start() {
    sandbox = Sandbox.start();
    acquirer =
        sandbox
            .loopback()
            .serve(
                request -> {
                  ARRIVED.set(request);
                  return Mono.just(WireResponse.plain(402, "from the acquirer"));
                });
    sandbox.allowForwarding(acquirer.url() + "/v1");
  }

  @AfterAll
  static void stop() {
    acquirer.close();
    sandbox.close();
  }

  @BeforeEach
  void forget() {
    ARRIVED.set(null);
  }

  @Test
  void aCreateRequestHoldsTokensAndNoCard() {
    assertThat(create.toString()).doesNotContain(CARD.number()).contains("\"value\":10.00");
    assertThat(number).matches("#vtex#token#[0-9a-f]{7}#number#");
    assertThat(create.at("/card/bin").asText()).isEqualTo("423564");
  }

  @Test
  void jsonValuesAreEscapedAndOnlyPrefixedHeadersAreForwarded() {
    WireResponse reply =
        send(
            call(WireResponse.JSON, "{\"pan\": \"" + number + "\",\"name\":\"" + holder + "\"}")
                .with("x-provider-forward-X-Card", "pan " + number)
                .with("X-Private", "stays")
                .with("Accept", "text/x"));

    assertThat(reply).isEqualTo(WireResponse.plain(402, "from the acquirer"));
    WireRequest arrived = ARRIVED.get();
    assertThat(arrived.target()).isEqualTo("/v1/charges?x=1");
    assertThat(arrived.body()).startsWith("{\"pan\": \"" + CARD.number());
    assertThat(arrived.json().path("name").asText()).isEqualTo(CARD.holder());
    assertThat(arrived.headers())
        .containsEntry("X-Card", "pan " + CARD.number())
        .containsEntry("Accept", "text/x")
        .doesNotContainKeys("X-Private", "To");
  }

  @Test
  void formTokensAreSwappedEncodedOrNotAndOtherFieldsKeepTheirBytes() {
    send(
        call(
            WireResponse.FORM,
            "a=x%20y&card%5Bnumber%5D=" + number + "&name=" + URLEncoder.encode(holder, UTF_8)));

    assertThat(ARRIVED.get().body()).startsWith("a=x%20y&");
    assertThat(ARRIVED.get().form())
        .containsEntry("card[number]", CARD.number())
        .containsEntry("name", CARD.holder());
  }

  @Test
  void whatTheRealProxyRefusesReachesNobody() {
    String foreign =
        sandbox.gateway().card(CARD, "1.00").request().at("/card/numberToken").asText();
    WireRequest good = call(WireResponse.JSON, "{}");

    assertThat(send(call("text/xml", "<a/>")).status()).isEqualTo(400);
    assertThat(send(call(WireResponse.JSON, "[\"" + foreign + "\"]")).status()).isEqualTo(400);
    assertThat(send(call(WireResponse.FORM, "a=%zz")).status()).isEqualTo(400);
    assertThat(send(WireRequest.post(good.target(), WireResponse.object())).status())
        .isEqualTo(400);
    assertThat(send(good.with("X-PROVIDER-Forward-To", acquirer.url() + "/v10")).status())
        .isEqualTo(403);
    assertThat(
            send(new WireRequest("POST", good.path() + "?hash=wrong", good.headers(), "{}"))
                .status())
        .isEqualTo(404);
    assertThat(ARRIVED.get()).isNull();
  }

  /** Digests of "abc" are from FIPS 180 and RFC 1321; the MAC is RFC 4231's second case. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {"base64":["abc"]} | YWJj
      {"md5":["abc"]} | 900150983cd24fb0d6963f7d28e17f72
      {"sha1":"abc"} | a9993e364706816aba3e25717850c26c9cd0d89d
      {"sha256":["abc","BASE64"]} | ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=
      {"substr":[{"sha384":["abc"]},0,16]} | cb00753f45a35e8b
      {"substr":[{"sha512":["abc","hex"]},0,16]} | ddaf35a193617aba
      {"hmac-sha256":["Jefe","what do ya want for nothing?"]} | W9zBRr9gdU5qBCQmCJV1x1oAPwidJzmDnexYuWTsOEM=
      {"substr":[{"hmac-sha256":["4a656665","what do ya want for nothing?","hex","hex"]},0,8]} | 5bdcc146
      {"substr":[{"hmac-sha256":["SmVmZQ==","what do ya want for nothing?","hex","base64"]},0,8]} | 5bdcc146
      {"if":[{"==":[1,2]},"no",{"cat":["a",{"+":[1,2]}]}]} | a3
      {"base64":{"replaceTokens":["n=NUMBER"]}} | bj00MjM1NjQ3NzI4MDI1Njgy
      "plain" | plain
      """)
  void aCustomTokenStandsForItsExpressionsValue(String expression, String expected) {
    String placeholder =
        define("sig", expression.replace("NUMBER", number))
            .json()
            .at("/tokens/0/placeholder")
            .asText();

    send(call(WireResponse.JSON, "{}").with("X-PROVIDER-Forward-Signature", "v=" + placeholder));

    assertThat(ARRIVED.get().header("Signature")).isEqualTo("v=" + expected);
  }

  @Test
  void customTokensChainAndAreListedWithoutTheirValues() {
    String first =
        define("digest", "{\"md5\":[\"abc\"]}").json().at("/tokens/0/placeholder").asText();
    String second =
        define("both", "{\"replaceTokens\":[\"d=" + first + "\"]}")
            .json()
            .at("/tokens/0/placeholder")
            .asText();
    WireResponse listed =
        send(new WireRequest("GET", create.path("secureProxyTokensURL").asText(), Map.of(), ""));

    send(
        call(
            WireResponse.JSON,
            "[\"" + second + "\",\"" + listed.json().at("/tokens/0/placeholder").asText() + "\"]"));

    assertThat(listed.json().findValuesAsText("name"))
        .containsExactly("number", "holder", "csc", "digest", "both");
    assertThat(listed.body()).doesNotContain(CARD.number(), "900150983cd2");
    assertThat(ARRIVED.get().body())
        .isEqualTo("[\"d=900150983cd24fb0d6963f7d28e17f72\",\"" + CARD.number() + "\"]");
  }

  @Test
  void aBadCustomTokenIsRefused() {
    assertThat(define("number", "\"1\"").status()).isEqualTo(400);
    assertThat(define("a", "{\"sha3\":[\"x\"]}").status()).isEqualTo(400);
    assertThat(define("a", "{\"sha1\":[\"x\",\"octal\"]}").status()).isEqualTo(400);
    assertThat(define("a", "{\"hmac-sha256\":[\"key\"]}").status()).isEqualTo(400);
    assertThat(define("a", "{\"hmac-sha256\":[\"zz\",\"x\",\"hex\",\"hex\"]}").status())
        .isEqualTo(400);
  }

  private WireResponse define(String name, String expression) {
    JsonNode body =
        WireResponse.parse(
            "{\"tokens\":[{\"name\":\"" + name + "\",\"value\":" + expression + "}]}");
    return send(WireRequest.post(create.path("secureProxyTokensURL").asText(), body));
  }

  private WireRequest call(String contentType, String body) {
    return new WireRequest(
        "POST",
        create.path("secureProxyUrl").asText(),
        Map.of(
            "Content-Type",
            contentType,
            "X-PROVIDER-Forward-To",
            acquirer.url() + "/v1/charges?x=1"),
        body);
  }

  private static WireResponse send(WireRequest request) {
    return sandbox.loopback().client().send(request, LIMIT).block();
  }
}
