package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import com.networknt.schema.oas.OpenApi30;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Holds the connector to VTEX's OpenAPI file: its examples go in, and its schemas judge what comes
 * out.
 */
@Tag("specs")
class ProtocolSpecTest {
  private static final String NAME = "urn:protocol";
  private static JsonNode spec;
  private static JsonSchemaFactory schemas;
  private static Stage stage;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    String text =
        Files.readString(
            Path.of(System.getProperty("specs"), "vtex-payment-provider-protocol.json"));
    spec = WireResponse.parse(text);
    schemas =
        JsonSchemaFactory.getInstance(
            SpecVersion.VersionFlag.V4,
            factory ->
                factory
                    .metaSchema(OpenApi30.getInstance())
                    .defaultMetaSchemaIri(OpenApi30.getInstance().getIri())
                    .schemaLoaders(loaders -> loaders.schemas(Map.of(NAME, text))));
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              deployment
                  .withPix()
                  .section("testSuite")
                  .put("appKey", "suite")
                  .put("appToken", "the-suites-own-token");
              deployment
                  .settings()
                  .set(
                      "manifest",
                      WireResponse.parse(
                          """
          {"customFields": [{"name": "Mode", "type": "select", "options": [{"text": "Live", "value": "1"}]}],
           "autoSettleDelay": {"minimum": 0, "maximum": 72}, "metadataFields": ["reference", "acquirer"]}
          """));
            });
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
      Credit Card Success Approved                    | error     | secure-proxy-required
      Success Undefined                               | error     | card-number-received
      Success Denied                                  | error     | card-number-received
      Fail Generic Error                              | error     | card-number-received
      Fail Bad Request                                | error     | card-number-received
      Pix Success Approved                            | undefined |
      BankInvoice Success Undefined                   | denied    | no-route
      BankInvoice Success Approved                    | denied    | no-route
      Payment App + Inbound Request Success Undefined | denied    | no-route
      Redirect Success Undefined                      | denied    | no-route
      Redirect Success Approved                       | denied    | no-route
      """)
  void eachCreateExampleGetsItsAnswer(String name, String status, String code) {
    assertThat(examples()).hasSize(11);
    Purchase tokenised = stage.card("1.00");
    // The examples' callback hosts are on no allowlist here, so they are never looked up or called.
    Purchase example =
        new Purchase((ObjectNode) examples().get(name).get("value"))
            .with("paymentId", tokenised.paymentId());

    WireResponse answer =
        valid("/payments", status.equals("error") ? 400 : 200, stage.create(example));

    assertThat(answer.text("status")).isEqualTo(status);
    if (code != null) {
      assertThat(answer.text("code")).isEqualTo(code);
    }
    if (status.equals("error")) {
      Purchase proxied =
          example
              .with("card", tokenised.request().get("card"))
              .with("secureProxyUrl", tokenised.request().get("secureProxyUrl"));
      assertThat(valid("/payments", 200, stage.create(proxied)).text("status"))
          .isEqualTo("approved");
    } else {
      GatewayClient script =
          stage.sandbox.gateway().connect(stage.url(), "suite", "the-suites-own-token");
      assertThat(valid("/payments", 200, script.create(example).block()).text("status"))
          .isEqualTo("undefined");
    }
  }

  @Test
  void everyOtherRouteIsServedAndItsAnswersValidate() throws IOException {
    assertThat(spec.get("paths")).hasSize(9);
    String payment = "/payments/{paymentId}/";
    GatewayClient gateway = stage.gateway;
    Purchase kept = stage.card("10.00");
    Purchase dropped = stage.card("10.00");
    stage.create(kept);
    stage.create(dropped);

    valid("/manifest", 200, gateway.get("/manifest").block());
    valid(payment + "settlements", 500, gateway.settle(kept, "s0", "11.00").block());
    valid(payment + "settlements", 200, gateway.settle(kept, "s1", "10.00").block());
    valid(payment + "cancellations", 501, gateway.cancel(kept, "c1").block());
    valid(payment + "cancellations", 200, gateway.cancel(dropped, "c1").block());
    valid(payment + "refunds", 500, gateway.refund(kept, "r0", "11.00").block());
    valid(payment + "refunds", 200, gateway.refund(kept, "r1", "10.00").block());
    valid(
        payment + "inbound/{action}",
        200,
        gateway.operate(kept, "inbound/hook", "i1", body -> {}).block());

    JsonNode opening =
        WireResponse.object()
            .put("applicationId", "vtex")
            .put("returnUrl", "https://a.myvtex.com/?authorizationCode=");
    String page =
        "/authorization/redirect?applicationId=vtex&token="
            + valid(
                    "/authorization/token",
                    200,
                    gateway.post("/authorization/token", opening).block())
                .text("token");
    assertThat(gateway.get(page).block().status()).isEqualTo(200);
    String code =
        stage.cli("merchants", "code", Sandbox.MERCHANT).out().lines().findFirst().orElseThrow();
    String query =
        URI.create(Line.ask(stage, "POST " + page, "", "code=" + code).headers().get("Location"))
            .getQuery();
    valid(
        "/authorization/credentials",
        200,
        gateway.get("/authorization/credentials?applicationId=vtex&" + query).block());
  }

  @Test
  void theSchemasCanFailAnAnswer() {
    assertThat(
            faults(
                "/payments",
                WireResponse.of(
                    200, WireResponse.object().put("delayToCancel", "soon").putNull("tid"))))
        .anyMatch(fault -> fault.contains("delayToCancel"))
        .anyMatch(fault -> fault.contains("tid"));
  }

  private static JsonNode examples() {
    return spec.at("/paths/~1payments/post/requestBody/content/application~1json/examples");
  }

  private static WireResponse valid(String path, int status, WireResponse answer) {
    assertThat(answer.status()).as(answer.body()).isEqualTo(status);
    assertThat(faults(path, answer)).as(answer.body()).isEmpty();
    return answer;
  }

  private static List<String> faults(String path, WireResponse answer) {
    JsonNode operation = spec.get("paths").get(path).elements().next();
    String schema =
        operation
            .at("/responses/" + answer.status() + "/content/application~1json/schema/$ref")
            .asText();
    // The file types authorizationId as a string, though its own text has it null until approval.
    boolean unapproved =
        !answer.text("status").equals("approved") && answer.json().path("authorizationId").isNull();
    return schemas
        .getSchema(
            SchemaLocation.of(NAME + schema),
            SchemaValidatorsConfig.builder().nullableKeywordEnabled(true).build())
        .validate(answer.json())
        .stream()
        .map(ValidationMessage::getMessage)
        .filter(fault -> !(unapproved && fault.contains("authorizationId")))
        .toList();
  }
}
