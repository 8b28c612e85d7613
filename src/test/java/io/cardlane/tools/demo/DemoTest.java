package io.cardlane.tools.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.cli.Run;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class DemoTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static Demo demo;
  private static String shop;

  @BeforeAll
  static void start() {
    demo = Demo.start();
    shop = demo.openShop();
  }

  @AfterAll
  static void stop() {
    demo.close();
    assertThat(demo.config().getParent()).doesNotExist();
  }

  @Test
  void demoOnceShowsTokensBesideMaskedCardsInAboutThirtyLines() {
    Run run = Run.of("demo", "--once");

    assertThat(run.exit()).as(run.toString()).isZero();
    assertThat(run.out())
        .containsPattern("saw #vtex#token#\\w+#number# +saw 544828\\*{6}0007")
        .containsPattern("settled R\\$ 50.00 more +1 capture, R\\$ 100.00 received")
        .contains(
            "R$ 120.00 received, R$ 45.00 refunded",
            "called VTEX back: approved",
            "R$ 25.00 less than VTEX believes",
            "All 10 went as expected")
        .doesNotContain(
            TestCard.MASTERCARD.number(), TestCard.VISA.number(), TestCard.DECLINED.number());
    assertThat(run.out().lines()).hasSizeBetween(25, 40).allMatch(line -> line.length() <= 100);
  }

  @Test
  void theTourFailsWhenTheBooksDisagreeWithTheConnectorsAnswer() {
    WireResponse lie =
        WireResponse.of(200, WireResponse.object().put("returnCode", "359").put("refundId", "r1"));
    demo.sandbox().faults().next(CallKind.REFUND, Fault.answer(Fault.When.BEFORE, lie));
    StringWriter out = new StringWriter();

    Function<List<String>, String> commands =
        command -> Run.of(command.get(0), command.get(1), "-c", demo.config()).out();

    assertThat(new Tour(demo, commands, new PrintWriter(out, true)).run()).isFalse();
    assertThat(out.toString())
        .contains("Part of it is refunded  << NOT AS EXPECTED", "1 of 10 did not go");
  }

  @Test
  void theShopWorksWithPlainFormsAndNoScript() throws Exception {
    String order =
        post("/orders", "tender=PIX&mishap=NONE", shop)
            .headers()
            .firstValue("Location")
            .orElseThrow();
    awaitPage(order, "data:image/png;base64,iVBOR");
    post(order, "action=PAY", shop);
    awaitPage(order, ">Approved<");

    assertThat(demo.sandbox().books(order.substring("/orders/".length())))
        .isEqualTo(new Books(1, 0, 8990, 0, 0));
  }

  @Test
  void theShopRefusesBadFormsAndOtherSites() throws Exception {
    assertThat(post("/orders", "tender=CASH&mishap=NONE", shop).statusCode()).isEqualTo(400);
    assertThat(post("/orders", "tender=%zz", shop).statusCode()).isEqualTo(400);
    assertThat(post("/orders", "a".repeat(2000), shop).statusCode()).isEqualTo(413);
    assertThat(post("/orders/nothing", "action=PAY", shop).statusCode()).isEqualTo(404);
    assertThat(post("/orders", "tender=VISA&mishap=DOWN", "https://other.example").statusCode())
        .isEqualTo(403);
  }

  private static void awaitPage(String path, String text) {
    HttpRequest get = HttpRequest.newBuilder(URI.create(shop + path)).build();
    await()
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(
            () ->
                assertThat(HTTP.send(get, HttpResponse.BodyHandlers.ofString()).body())
                    .contains(text));
  }

  private static HttpResponse<String> post(String path, String form, String origin)
      throws Exception {
    return HTTP.send(
        HttpRequest.newBuilder(URI.create(shop + path))
            .header("Origin", origin)
            .POST(HttpRequest.BodyPublishers.ofString(form))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }
}
