package io.cardlane.protocol.request;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Money;
import io.cardlane.model.Recipient;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CreateRequestTest {
  static final String CARD_PAYMENT =
      """
      {"paymentId": "P1", "transactionId": "T1", "orderId": "O1", "paymentMethod": "Mastercard",
       "value": 29.90, "currency": "BRL", "installments": 1, "sandBoxMode": true,
       "secureProxyUrl": "https://proxy.example/p", "secureProxyTokensURL": "https://proxy.example/t",
       "callbackUrl": "https://gateway.example/c", "returnUrl": "https://store.example/r",
       "card": {"number": null, "numberToken": "#vtex#token#a1#number#",
         "holderToken": "#vtex#token#a1#holder#", "cscToken": "#vtex#token#a1#csc#",
         "document": "11222333000181", "expiration": {"month": "01", "year": "2035"}},
       "miniCart": {"items": [{"name": "Atlas", "discount": 5.00}],
         "buyer": {"firstName": "João", "lastName": "Sá", "document": "12345678909", "isCorporate": false},
         "billingAddress": {"street": "Rua Um", "country": "BRA"},
         "shippingAddress": {"street": "Rua Dois", "country": "BRA"}},
       "merchantSettings": [{"name": "mode", "value": "fast"}],
       "recipients": [{"id": "s1", "role": "seller", "documentType": "CNPJ", "amount": -1.5, "commissionAmount": 2.5}]}
      """;
  private static final String NUMBER = "4111111111111111";

  @Test
  void everyFieldInUseIsRead() {
    Order order = read(CARD_PAYMENT).order();

    assertThat(List.of(order.paymentId(), order.transactionId(), order.orderId()))
        .containsExactly("P1", "T1", "O1");
    assertThat(order.amount()).isEqualTo(Money.of("29.90", "BRL"));
    assertThat(order.sandbox()).isTrue();
    assertThat(order.defect()).isNull();
    assertThat(order.card().securityCode().reveal()).isEqualTo("#vtex#token#a1#csc#");
    assertThat(List.of(order.card().expiryMonth(), order.card().expiryYear()))
        .containsExactly(1, 2035);
    assertThat(order.proxy().tokensUrl().reveal()).isEqualTo("https://proxy.example/t");
    assertThat(order.buyer().fullName()).isEqualTo("João Sá");
    assertThat(order.buyer().address().street()).isEqualTo("Rua Um");
    assertThat(order.buyer().address().country()).isEqualTo("BR");
    assertThat(order.extras().settings()).isEqualTo(Map.of("mode", "fast"));
    assertThat(order.extras().recipients())
        .containsExactly(
            new Recipient(
                "s1",
                "",
                "CNPJ",
                "",
                "seller",
                new BigDecimal("-1.5"),
                new BigDecimal("2.5"),
                false,
                false));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sandBoxMode          | sandboxMode
      "sandBoxMode": true  | "sandBoxMode": "True"
      secureProxyTokensURL | secureProxyTokensUrl
      commissionAmount     | comissionAmount
      29.90                | "29,90"
      29.90                | "29.9"
      29.90                | 2.99E1
      29.90                | 29.900
      "installments": 1    | "installments": "0"
      "installments": 1    | "installments": null
      Mastercard           | MasterCard
      "BRL"                | "brl"
      "BRA"                | "BR"
      "number": null       | "number": "null"
      "number": null       | "number": "544828******0007"
      "01"                 | 1
      "2035"               | "35"
      12345678909          | 123.456.789-09
      "CNPJ"               | "cnpj"
      "orderId"            | "unheardOf": {"value": [1, {"card": 2}]}, "orderId"
      """)
  void aVariantReadsAsTheCleanRequest(String clean, String variant) {
    assertThat(read(changed(clean, variant)))
        .usingRecursiveComparison()
        .isEqualTo(read(CARD_PAYMENT));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void unicodeEncodingsReadAlikeWithAndWithoutAByteOrderMark(String encoding) {
    for (String mark : List.of("", "\uFEFF")) {
      byte[] body = (mark + CARD_PAYMENT.replace("\n", "\r\n")).getBytes(Charset.forName(encoding));
      assertThat(CreateRequest.read(body, false))
          .usingRecursiveComparison()
          .isEqualTo(read(CARD_PAYMENT));
    }
  }

  @Test
  void aLegacyCodePageIsNamedAsTheCause() {
    assertThatThrownBy(
            () -> CreateRequest.read(CARD_PAYMENT.getBytes(StandardCharsets.ISO_8859_1), false))
        .hasMessage("The body is not valid UTF-8 or UTF-16");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "paymentId": "P1", |                          | paymentId is required
      "P1"               | "P\\n1"                  | paymentId holds a control character
      "P1"               | "P\\ud8001"              | paymentId holds a control character or broken
      "P1"               | {"a": 1}                 | paymentId must be a single value
      29.90              | 29.905                   | more decimals than BRL
      29.90              | -1                       | negative
      29.90              | 1e999999999              | value has too many digits
      29.90              | 1e99999999999            | value has an exponent
      29.90              | "1,000"                  | thousands or decimals
      29.90              | "1.000"                  | thousands or decimals
      29.90              | "R$ 5"                   | value must be a number
      29.90              | 29.90, "value": 1        | value is given twice
      29.90              | x4111111111111111        | not valid JSON at line 2
      "BRL"              | "REAL"                   | currency must be an ISO 4217 code
      "installments": 1  | "installments": 1.5      | installments must be a whole number
      "installments": 1  | "installments": 4294967297 | installments must be a whole number
      true               | "maybe"                  | sandBoxMode must be true or false
      "amount": -1.5,    |                          | recipients[].amount is required
      2.5}]}             | 2.5}]                    | ends before its JSON does
      2.5}]}             | 2.5}]} {}                | goes on after
      """)
  void aMistakeIsRefusedByName(String clean, String mistake, String message) {
    assertThatThrownBy(() -> read(changed(clean, mistake == null ? "" : mistake)))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining(NUMBER);
  }

  @Test
  void nestingAndIdsStopAtTheirLimits() {
    assertThat(read(changed("5.00", "[".repeat(60) + "]".repeat(60))).order().paymentId())
        .isEqualTo("P1");
    assertThatThrownBy(() -> read(changed("5.00", "[".repeat(61) + "]".repeat(61))))
        .hasMessageContaining("deeper than 64");
    assertThat(read(changed("P1", "x".repeat(255))).order().paymentId()).hasSize(255);
    assertThatThrownBy(() -> read(changed("P1", "x".repeat(256))))
        .hasMessageContaining("longer than 255");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "number": null           | "number": "4111111111111111"
      "number": null           | "number": 4111111111111111
      "number": null           | "holder": "Ana 4111 1111 1111 1111"
      #vtex#token#a1#number#   | 4111-1111-1111-1111
      #vtex#token#a1#holder#   | 4111111111111111
      #vtex#token#a1#csc#      | 4111111111111111
      "number": null           | "cryptogram": "AA==", "eci": "4111111111111111"
      """)
  void aCardNumberInAnyCardFieldGetsNoFurther(String clean, String leak) {
    CreateRequest request = read(changed(clean, leak));

    assertThat(request.heldCardNumber()).isTrue();
    assertThat(request.order().card()).isNull();
    assertThat(request.order().defect().code()).isEqualTo("card-number-received");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      secureProxyUrl      | other    | needs secureProxyUrl
      numberToken         | other    | card.numberToken is required
      #vtex#token#a1#csc# | 123      | card.cscToken is not a Secure Proxy token
      "01"                | "13"     | card.expiration.month
      "2035"              | "soon"   | card.expiration.year
      """)
  void anUnusableCardIsADefectSoThatARepeatIsStillAnswered(
      String clean, String mistake, String message) {
    CreateRequest request = read(changed(clean, mistake));

    assertThat(request.heldCardNumber()).isFalse();
    assertThat(request.order().defect()).hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"Pix,Pix", "Boleto Bancário,BankInvoice"})
  void methodsWithNoCardIgnoreTheEmptyOneAndItsInstalments(String spelled, String name) {
    Order order =
        read("""
        {"paymentId": "P1", "paymentMethod": "%s", "value": 1, "currency": "BRL", "installments": 31,
         "card": {"holder": "null", "number": "null", "csc": "null", "expiration": {"month": "null", "year": null}}}
        """
                .formatted(spelled))
            .order();

    assertThat(order.method().name()).isEqualTo(name);
    assertThat(order.installments()).isEqualTo(1);
    assertThat(order.card()).isNull();
    assertThat(order.defect()).isNull();
  }

  @Test
  void aWalletCardKeepsItsCryptogramAsASecretAndNeedsNoSecurityCode() {
    Card card =
        read(changed(
                "\"cscToken\": \"#vtex#token#a1#csc#\"",
                "\"cryptogram\": \"AgAAAA==\", \"eci\": null, \"paymentOrigin\": \"Apple Pay\""))
            .order()
            .card();

    assertThat(card.securityCode()).isNull();
    assertThat(card.wallet()).isEqualTo(new Card.Wallet("Apple Pay", new Secret("AgAAAA=="), null));
    assertThat(card.wallet().toString()).doesNotContain("AgAAAA");
  }

  @Test
  void oddBuyerDataFailsNothing() {
    String odd =
        changed("\"João\"", "\"a" + "😀".repeat(500) + "\", \"email\": {\"a\": []}")
            .replace("\"street\": \"Rua Um\", ", "")
            .replace(
                "\"isCorporate\": false",
                "\"isCorporate\": true, \"corporateDocument\": \"11.222.333/0001-81\"");

    Buyer buyer = read(odd).order().buyer();

    assertThat(buyer.firstName()).isEqualTo("a" + "😀".repeat(127));
    assertThat(buyer.email()).isEmpty();
    assertThat(buyer.document()).isEqualTo("11222333000181");
    assertThat(buyer.address().street()).isEqualTo("Rua Dois");
  }

  @Test
  void theSuitePicksItsCaseByCardNumberAloneAndKeepsNothingOfTheRequestsCardOrProxy() {
    String body =
        changed("\"number\": null", "\"number\": \"4444333322221112\"")
            .replace("mode", "scenario")
            .replace("fast", "APPROVED");

    CreateRequest request = CreateRequest.read(body.getBytes(UTF_8), true);

    assertThat(request.heldCardNumber()).isFalse();
    assertThat(request.order().extras().settings()).isEqualTo(Map.of("scenario", "DENIED"));
    assertThat(request.order())
        .extracting(Order::card, Order::proxy, Order::defect)
        .containsOnlyNulls();
  }

  private static String changed(String from, String to) {
    assertThat(CARD_PAYMENT).contains(from);
    return CARD_PAYMENT.replace(from, to);
  }

  private static CreateRequest read(String body) {
    return CreateRequest.read(body.getBytes(UTF_8), false);
  }
}
