package io.cardlane.serve;

import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import io.cardlane.cli.Run;
import io.cardlane.config.Settings;
import io.cardlane.e2e.Stage;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.RedeSimulator;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TracingTest {
  private final WireMockServer collector =
      new WireMockServer(options().bindAddress("127.0.0.1").dynamicPort());
  private final Sandbox sandbox = Sandbox.start();
  @TempDir Path folder;
  private SandboxDeployment deployment;
  private String collectorUrl;

  @BeforeEach
  void startCollector() {
    collector.start();
    collector.stubFor(post("/v1/traces").willReturn(ok()));
    collectorUrl = "http://127.0.0.1:" + collector.port();
    deployment = sandbox.deployment(folder);
    deployment.section("budgets").put("create", "60s").put("call", "80s");
    deployment.section("tracing").put("endpoint", collectorUrl);
  }

  @AfterEach
  void stop() {
    collector.stop();
    sandbox.close();
  }

  private Connector start() {
    return Connector.start(Settings.read(deployment.write()));
  }

  private String pay(Connector connector, Purchase purchase) {
    return sandbox.connect(connector.url()).create(purchase).block(Stage.PATIENCE).text("status");
  }

  private List<Span> spans() throws IOException {
    List<Span> spans = new ArrayList<>();
    for (var export : collector.getAllServeEvents()) {
      ExportTraceServiceRequest.parseFrom(export.getRequest().getBody())
          .getResourceSpansList()
          .forEach(
              of -> of.getScopeSpansList().forEach(scope -> spans.addAll(scope.getSpansList())));
    }
    return spans;
  }

  private String exported() {
    return collector.getAllServeEvents().stream()
        .map(export -> new String(export.getRequest().getBody(), ISO_8859_1))
        .collect(Collectors.joining());
  }

  @Test
  void aCreateIsOneTraceThatHoldsNoSecretAndNobodyElseHearsOf() throws IOException {
    List<WireRequest> atProxy = new CopyOnWriteArrayList<>();
    sandbox.proxy().watch((paymentId, call) -> atProxy.add(call));
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");

    try (Connector connector = start()) {
      assertThat(pay(connector, purchase)).isEqualTo("approved");
      String webhook = connector.url() + "/webhooks/rede-sandbox/any/path-secret?key=query-secret";
      sandbox
          .loopback()
          .client()
          .send(new WireRequest("POST", webhook, Map.of(), "{}"), Stage.PATIENCE)
          .block();
    }

    List<Span> spans = spans();
    List<Span> creates = spans.stream().filter(span -> span.getName().equals("create")).toList();
    assertThat(creates).hasSize(1);
    Span root = creates.get(0);
    assertThat(root.getKind()).isEqualTo(Span.SpanKind.SPAN_KIND_SERVER);
    assertThat(root.getParentSpanId().isEmpty()).isTrue();
    assertThat(childrenOf("create"))
        .filteredOn(
            name -> !name.equals("POST direct")) // The OAuth token, if it was not there yet.
        .containsExactly("ledger save", "POST secure", "ledger save");
    assertThat(spans).map(Span::getName).contains("webhook");
    assertThat(exported())
        .doesNotContain(
            "#vtex#",
            "/proxy",
            sandbox.proxy().url(),
            Sandbox.MERCHANT_TOKEN,
            RedeSimulator.CLIENT_SECRET,
            GatewaySimulator.APP_TOKEN,
            "path-secret",
            "query-secret");
    assertThat(atProxy)
        .isNotEmpty()
        .flatMap(call -> call.headers().keySet())
        .noneMatch(name -> name.toString().matches("(?i).*(trace|b3|baggage).*"));
  }

  @Test
  void aLedgerReadIsAChildOfItsRequest() throws IOException {
    try (Connector connector = start()) {
      WireRequest request = new WireRequest("GET", connector.url() + "/return/ABC", Map.of(), "");
      sandbox.loopback().client().send(request, Stage.PATIENCE).block();
    }

    assertThat(childrenOf("return")).containsExactly("ledger find-by-reference");
  }

  private List<String> childrenOf(String request) throws IOException {
    List<Span> spans = spans();
    Span root =
        spans.stream().filter(span -> span.getName().equals(request)).findFirst().orElseThrow();
    return spans.stream()
        .filter(span -> span.getTraceId().equals(root.getTraceId()))
        .filter(span -> span.getParentSpanId().equals(root.getSpanId()))
        .sorted(Comparator.comparingLong(Span::getStartTimeUnixNano))
        .map(Span::getName)
        .toList();
  }

  @Test
  void paymentsGoOnWhenTheCollectorIsDown() {
    collector.stop();

    try (Connector connector = start()) {
      assertThat(pay(connector, sandbox.gateway().card(TestCard.VISA, "1.00")))
          .isEqualTo("approved");
    }
  }

  @Test
  void theReviewersReportNamesTheCollectorOnlyWhileTracingIsOn() throws IOException {
    assertThat(report()).contains("Trace collector", collectorUrl + "/v1/traces");

    deployment.settings().remove("tracing");

    assertThat(report()).doesNotContain("Trace collector");
  }

  private String report() throws IOException {
    Path file = folder.resolve("report.html");
    Run.of("allowlist", "report", "--config", deployment.write(), "--out", file);
    return Files.readString(file);
  }
}
