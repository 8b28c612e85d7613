package io.cardlane.e2e;

import static io.cardlane.e2e.Stage.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Faults;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class CardPathTest {
  private static Stage stage;
  private static Faults faults;

  @BeforeAll
  static void start(@TempDir Path folder) {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              deployment.settings().put("publicUrl", "https://pay.sandbox.example/vtex/");
              deployment.section("manifest").putArray("metadataFields").add("merchant");
              ObjectNode first = (ObjectNode) deployment.section("merchants").get(Sandbox.MERCHANT);
              deployment
                  .section("merchants")
                  .set(
                      "other",
                      first
                          .deepCopy()
                          .put("appKey", "other")
                          .put("appToken", "the-other-stores-token"));
            });
    faults = stage.sandbox.faults();
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @Test
  void theManifestFollowsTheRoutesAndIsServedUnderThePublicPathToo() {
    assertThat(stage.gateway.get("/manifest").block().json().findValuesAsText("name"))
        .contains("Visa", "Mastercard")
        .doesNotContain("Pix");
    assertThat(stage.gateway.get("/vtex/payment-methods").block().json().get("paymentMethods"))
        .contains(TextNode.valueOf("Visa"));
  }

  @Test
  void aCardIsAuthorisedSettledAndRefunded() {
    Purchase purchase = stage.card("31.90");

    WireResponse created = stage.create(purchase);
    WireResponse settled = stage.gateway.settle(purchase, "s1", "31.90").block();
    WireResponse refunded = stage.gateway.refund(purchase, "r1", "10.05").block();
    WireResponse tooMuch = stage.gateway.refund(purchase, "r2", "21.86").block();
    WireResponse cancelled = stage.gateway.cancel(purchase, "c1").block();

    assertThat(created.text("status")).isEqualTo("approved");
    assertThat(created.json().get("connectorMetadata"))
        .hasToString("[{\"name\":\"merchant\",\"value\":\"livraria\"}]");
    assertThat(settled.text("settleId")).isNotEmpty();
    assertThat(refunded.body()).contains("\"value\":10.05", "\"requestId\":\"r1\"");
    assertThat(tooMuch.status()).isEqualTo(500);
    assertThat(tooMuch.body()).contains("\"refundId\":null", "\"value\":0,");
    assertThat(cancelled.status()).isEqualTo(501);
    assertThat(cancelled.text("code")).isEqualTo("cancel-manually");
    assertThat(stage.sandbox.books(purchase.paymentId())).isEqualTo(new Books(1, 0, 3190, 1005, 0));
  }

  @Test
  void fiftyConcurrentRepeatsMakeOneCall() {
    Purchase purchase = stage.card("10.00");
    faults.next(
        purchase.paymentId(), CallKind.AUTHORIZE, Fault.delay(When.AFTER, Duration.ofMillis(300)));

    List<WireResponse> answers =
        Flux.range(0, 50).flatMap(i -> stage.gateway.create(purchase)).collectList().block();

    assertThat(answers).hasSize(50).allMatch(answer -> answer.status() == 200);
    eventually(() -> assertThat(stage.create(purchase).text("status")).isEqualTo("approved"));
    assertThat(faults.calls(purchase.paymentId(), CallKind.AUTHORIZE)).isEqualTo(1);
  }

  @Test
  void twoHundredConcurrentPaymentsShareOneToken() {
    List<Purchase> purchases = Stream.generate(() -> stage.card("1.00")).limit(200).toList();

    Flux.fromIterable(purchases).flatMap(stage.gateway::create).blockLast();

    for (Purchase purchase : purchases) {
      eventually(() -> assertThat(stage.create(purchase).text("status")).isEqualTo("approved"));
      assertThat(stage.sandbox.books(purchase.paymentId()).charges()).isEqualTo(1);
    }
    assertThat(faults.calls(CallKind.TOKEN)).isEqualTo(1);
  }

  @Test
  void equalRefundsSentBackToBackAreEachMade() {
    Purchase purchase = settled("100.00");

    List<String> ids =
        Flux.range(0, 10)
            .concatMap(i -> stage.gateway.refund(purchase, "r" + i, "5.00"))
            .map(answer -> answer.text("refundId"))
            .collectList()
            .block();

    assertThat(ids).doesNotHaveDuplicates().doesNotContain("");
    assertThat(stage.sandbox.books(purchase.paymentId()).refunded()).isEqualTo(5000);
  }

  @Test
  void aRefundWhoseCallerHungUpIsReportedToTheNextRequestAndNotMadeAgain() throws IOException {
    Purchase purchase = settled("100.00");
    Sinks.Empty<Void> release = Sinks.empty();
    faults.next(purchase.paymentId(), CallKind.REFUND, Fault.until(When.AFTER, release.asMono()));
    String body = "{\"requestId\":\"first\",\"value\":30}";
    try (Line line = new Line(stage.connector.port())) {
      line.head(
              "POST /payments/" + purchase.paymentId() + "/refunds",
              Line.CREDENTIALS,
              body.length())
          .write(body);
      eventually(
          () -> assertThat(stage.sandbox.books(purchase.paymentId()).refunded()).isEqualTo(3000));
    }
    eventually(
        () ->
            assertThat(stage.admin("/metrics").body())
                .contains("cardlane_answers_total{route=\"refund\",status=\"499\"} 1"));
    release.tryEmitEmpty();

    assertThat(stage.gateway.refund(purchase, "second", "30.00").block().text("refundId"))
        .isNotEmpty();
    assertThat(stage.sandbox.books(purchase.paymentId()).refunded()).isEqualTo(3000);
  }

  @Test
  void aCreateWhoseCallerHungUpIsCalledBack() {
    Purchase purchase = stage.card("10.00");
    Sinks.Empty<Void> release = Sinks.empty();
    faults.next(
        purchase.paymentId(), CallKind.AUTHORIZE, Fault.until(When.AFTER, release.asMono()));
    Disposable call = stage.gateway.create(purchase).subscribe();
    eventually(() -> assertThat(stage.sandbox.books(purchase.paymentId()).held()).isEqualTo(1000));

    call.dispose();
    eventually(
        () ->
            assertThat(stage.admin("/metrics").body())
                .contains("cardlane_answers_total{route=\"create\",status=\"499\"} 1"));
    release.tryEmitEmpty();

    assertThat(stage.callback(purchase).path("status").asText()).isEqualTo("approved");
  }

  @Test
  void aRepeatIsAnsweredWithAMaskedCardButNotWithAnotherAmount() {
    Purchase purchase = stage.card("10.00");
    WireResponse first = stage.create(purchase);

    WireResponse masked =
        stage.create(
            purchase.without("secureProxyUrl").with("card", Map.of("number", "423564******5682")));

    assertThat(masked).isEqualTo(first);
    assertThat(stage.create(purchase.with("value", 11)).status()).isEqualTo(400);
  }

  @Test
  void oneMerchantCannotTouchAnothersPayment() {
    Purchase purchase = settled("10.00");
    GatewayClient other =
        stage.sandbox.gateway().connect(stage.url(), "other", "the-other-stores-token");

    assertThat(other.refund(purchase, "r1", "10.00").block().status()).isEqualTo(501);
    assertThat(
            other
                .inbound(purchase, "hook", "{}")
                .block()
                .json()
                .at("/responseData/statusCode")
                .asInt())
        .isEqualTo(404);
    assertThat(stage.sandbox.books(purchase.paymentId()).refunded()).isZero();
  }

  @Test
  void aBodyInUtf16WithVtexsOddSpellingsIsChargedTheSameAmount() throws IOException {
    Purchase purchase =
        stage
            .sandbox
            .gateway()
            .card(TestCard.MASTERCARD, "29.90")
            .with("value", "29,90")
            .with("installments", "0")
            .with("paymentMethod", "MasterCard")
            .without("sandBoxMode")
            .with("sandboxMode", true);

    Line.Heard answer =
        Line.ask(
            stage,
            "POST /payments",
            Line.CREDENTIALS.replace("x-vtex", "X-PROVIDER"),
            purchase.request().toString().getBytes(StandardCharsets.UTF_16));

    assertThat(answer.text("status")).isEqualTo("approved");
    assertThat(stage.sandbox.books(purchase.paymentId()).held()).isEqualTo(2990);
  }

  private static Purchase settled(String reais) {
    Purchase purchase = stage.card(reais);
    assertThat(stage.create(purchase).text("status")).isEqualTo("approved");
    assertThat(stage.gateway.settle(purchase, "s1", reais).block().status()).isEqualTo(200);
    return purchase;
  }
}
