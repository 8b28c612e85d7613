package io.cardlane.e2e;

import static io.cardlane.e2e.Line.CREDENTIALS;
import static io.cardlane.e2e.Stage.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.e2e.Line.Heard;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

class BadInputTest {
  private static final int LIMIT = 4 << 20;
  private static Stage stage;

  @BeforeAll
  static void start(@TempDir Path folder) {
    stage = new Stage(folder, (sandbox, deployment) -> {});
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      POST /payments                     | ''                         | 400 | malformed-body     | empty
      POST /payments                     | {"number": 4111111111111111x} | 400 | malformed-body  | line 1
      POST /payments                     | {}                         | 400 | missing-field      | paymentId
      POST /payments/P1/refunds          | {"value": 1}               | 400 | missing-field      | requestId
      POST /payments/P%0A1/cancellations | {}                         | 400 | invalid-field      | control character
      POST /authorization/token          | {"applicationId": "vtex"}  | 400 | missing-field      | returnUrl
      GET /payments                      | ''                         | 405 | method-not-allowed | POST
      POST /payments/P1/captures         | {}                         | 404 | not-found          | route
      GET /metrics                       | ''                         | 404 | not-found          | route
      """)
  void aMistakeGetsItsStatusACodeAndItsCause(
      String route, String body, int status, String code, String cause) throws IOException {
    Heard answer = Line.ask(stage, route, CREDENTIALS, body);

    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.text("status")).isEqualTo("error");
    assertThat(answer.text("code")).isEqualTo(code);
    assertThat(answer.text("message")).contains(cause).doesNotContain("41111111");
  }

  @Test
  void wrongCredentialsAreRefusedBeforeAnyBodyComesAndAreAudited() throws IOException {
    for (String headers :
        List.of(
            "",
            CREDENTIALS.replace("token-", "other-"),
            CREDENTIALS.replace("livraria", "nobody"),
            CREDENTIALS.replace(Sandbox.MERCHANT_TOKEN, ""))) {
      try (Line line = new Line(stage.connector.port())) {
        Heard answer = line.head("POST /payments", headers, 1000).read();
        assertThat(answer.status()).isEqualTo(401);
        assertThat(answer.text("message")).contains("AppToken");
      }
    }
    eventually(
        () -> assertThat(stage.cli("audit", "list").out()).contains("\"gateway\"", "127.0.0.1"));
  }

  @Test
  void aBodyOfFourMebibytesIsTakenAndOneByteMoreIsNot() throws IOException {
    byte[] json = stage.card("1.00").request().toString().getBytes(UTF_8);
    byte[] padded = Arrays.copyOf(json, LIMIT + 1);
    Arrays.fill(padded, json.length, padded.length, (byte) ' ');

    Heard promised = Line.ask(stage, "POST /payments", CREDENTIALS, padded);
    assertThat(promised.status()).isEqualTo(413);
    assertThat(promised.text("message")).contains("4 MiB");
    try (Line line = new Line(stage.connector.port())) {
      line.write(
          "POST /payments HTTP/1.1\r\nHost: connector\r\nTransfer-Encoding: chunked\r\n"
              + CREDENTIALS
              + "\r\n");
      line.write(Integer.toHexString(padded.length) + "\r\n").write(padded).write("\r\n0\r\n\r\n");
      assertThat(line.read().status()).isEqualTo(413);
    }
    assertThat(
            Line.ask(stage, "POST /payments", CREDENTIALS, Arrays.copyOf(padded, LIMIT))
                .text("status"))
        .isEqualTo("approved");
  }

  @Test
  void oneConnectionServesAnExpectationThenRefusalsAndAnswersInTurn() throws IOException {
    try (Line line = new Line(stage.connector.port())) {
      byte[] body = stage.card("1.00").request().toString().getBytes(UTF_8);
      assertThat(
              line.head("POST /payments", CREDENTIALS + "Expect: 100-continue\r\n", body.length)
                  .read()
                  .status())
          .isEqualTo(100);
      assertThat(line.write(body).read().text("status")).isEqualTo("approved");
      for (int round = 0; round < 200; round++) {
        assertThat(line.head("POST /payments", "", 2).write("{}").read().status()).isEqualTo(401);
        assertThat(
                line.head("POST /payments", CREDENTIALS, body.length).write(body).read().status())
            .isEqualTo(200);
      }
    }
  }

  @Test
  void aCardNumberInPlaceOfATokenIsRefusedAndRaisesAnAlert() {
    Purchase purchase = stage.card("1.00");
    purchase.request().withObjectProperty("card").put("numberToken", TestCard.VISA.number());

    assertRefusedWithNothingKept(purchase, "card-number-received");
    assertThat(stage.admin("/metrics").body())
        .contains("cardlane_alerts_total{code=\"card-number-received\"} 1");
  }

  @ParameterizedTest
  @CsvSource({"/manifest,200", "/payments,405", "/nowhere,404"})
  void aHeadRequestGetsItsStatusAndNoBody(String path, int status) throws IOException {
    try (Line line = new Line(stage.connector.port())) {
      assertThat(line.head("HEAD " + path, "Connection: close\r\n", 0).untilClosed())
          .startsWith("HTTP/1.1 " + status)
          .endsWith("\r\n\r\n");
    }
  }

  @Test
  void aCardWithNoProxyIsRefused() {
    assertRefusedWithNothingKept(
        stage.card("1.00").without("secureProxyUrl"), "secure-proxy-required");
  }

  @Test
  void aProxyOffTheListIsNeverCalled() {
    AtomicInteger calls = new AtomicInteger();
    try (WireServer stranger =
        stage
            .sandbox
            .loopback()
            .serve(
                request -> Mono.just(WireResponse.plain(200, "call " + calls.incrementAndGet())))) {
      assertRefusedWithNothingKept(
          stage.card("1.00").with("secureProxyUrl", stranger.url() + "/payments/1/proxy"),
          "proxy-not-allowed");
    }
    assertThat(calls).hasValue(0);
  }

  private static void assertRefusedWithNothingKept(Purchase purchase, String code) {
    WireResponse answer = stage.create(purchase);

    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.text("code")).isEqualTo(code);
    assertThat(answer.body()).doesNotContain(TestCard.VISA.number());
    assertThat(stage.sandbox.faults().calls(purchase.paymentId(), CallKind.PROXY)).isZero();
    assertThat(stage.gateway.inbound(purchase, "hook", "").block().text("code"))
        .isEqualTo("payment-not-found");
  }
}
