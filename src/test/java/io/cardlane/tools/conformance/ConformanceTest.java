package io.cardlane.tools.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.certs.DevAuthority;
import io.cardlane.cli.Run;
import io.cardlane.tools.conformance.SmallConnector.Flaw;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

class ConformanceTest {

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("manifest", Flaw.LABELS_ITS_OPTIONS, "each option with text and value"),
        Arguments.of("approved", Flaw.REFUND_HAS_NO_ID, "refund with refundId"),
        Arguments.of("denied", Flaw.APPROVES_EVERY_CARD, "status denied; came create 200 approved"),
        Arguments.of("cancellation", Flaw.CANNOT_CANCEL, "came cancel 501 refused"),
        Arguments.of("async-approved", Flaw.NEVER_CALLS_BACK, "a callback within"),
        Arguments.of("async-approved", Flaw.DROPS_CALLBACK_QUERY, "exactly as sent"),
        Arguments.of("async-denied", Flaw.CALLS_BACK_APPROVED_ALWAYS, "came callback approved"),
        Arguments.of("bank-invoice", Flaw.INVOICE_HAS_NO_URL, "URL in bankIssueInvoiceUrl"),
        Arguments.of("redirect", Flaw.REDIRECT_URL_IS_RELATIVE, "URL in redirectUrl"),
        Arguments.of("repeated-create", Flaw.CHARGES_REPEATS, "create with tid"),
        Arguments.of("concurrent-creates", Flaw.CHECKS_THEN_CHARGES, "create with tid"),
        Arguments.of(
            "changed-amount", Flaw.IGNORES_AMOUNT_OF_REPEAT, "HTTP 4xx; came create 200 approved"),
        Arguments.of("cancel-before-create", Flaw.FORGETS_EARLY_CANCEL, "came create 200 approved"),
        Arguments.of("cancel-denied", Flaw.FAILS_CANCEL_OF_DENIED, "came cancel 501"),
        Arguments.of("cancel-pending", Flaw.APPROVES_AFTER_CANCEL, "any status but approved"),
        Arguments.of("cancel-settled", Flaw.CANCELS_SETTLED, "came cancel 200"),
        Arguments.of("repeated-settle", Flaw.SETTLES_REPEATS, "settle with settleId"),
        Arguments.of("excess-settle", Flaw.SETTLES_ANY_AMOUNT, "came settle 200"),
        Arguments.of("repeated-refund", Flaw.REFUNDS_REPEATS, "refund with refundId"),
        Arguments.of("equal-refunds", Flaw.KEYS_REFUNDS_BY_AMOUNT, "the same refundId twice"),
        Arguments.of("concurrent-refunds", Flaw.CHECKS_THEN_REFUNDS, "one success among"),
        Arguments.of("wrong-credentials", Flaw.TAKES_ANY_TOKEN, "HTTP 401 or 403; came create 200"),
        Arguments.of("malformed-request", Flaw.CRASHES_ON_BAD_JSON, "came create 500"),
        Arguments.of("delays", Flaw.CALLBACK_OMITS_DELAYS, "callback with delayToCancel 3600"),
        Arguments.of(
            "callback-timing",
            Flaw.CALLS_BACK_BEFORE_ANSWERING,
            "no callback while Create is open"),
        Arguments.of(
            "callback-timing", Flaw.FORGETS_WHAT_IT_CALLED_BACK, "came create 200 undefined"),
        Arguments.of("callback-retry", Flaw.GIVES_UP_ON_CALLBACK, "callback within"),
        Arguments.of(
            "no-needless-callback",
            Flaw.CALLS_BACK_AFTER_APPROVAL,
            "silence; came callback approved"),
        Arguments.of("time-limits", Flaw.HANGS, "answered within"));
  }

  @ParameterizedTest(name = "{0} fails a connector that {1}")
  @MethodSource("faults")
  void aCaseFailsAgainstAConnectorWithItsFault(String name, Flaw flaw, String said)
      throws IOException {
    // A wait is short only where it is meant to run out.
    String callback =
        flaw == Flaw.NEVER_CALLS_BACK || flaw == Flaw.GIVES_UP_ON_CALLBACK ? "700ms" : "60s";
    Run run =
        against(
            flaw,
            "--case",
            name,
            "--callback-wait",
            callback,
            "--quiet-wait",
            "60s",
            "--time-limit",
            flaw == Flaw.HANGS ? "1s" : "60s");

    assertThat(run.out()).startsWith("FAILED").contains(said).contains("0 passed, 1 failed");
    assertThat(run.exit()).isEqualTo(1);
  }

  @Test
  void everyCaseHasAFaultThatFailsIt() {
    assertThat(faults().map(fault -> fault.get()[0])).containsAll(Conformance.cases().keySet());
  }

  @Test
  void aConnectorWithNoFaultPassesEveryCase() throws IOException {
    Run run = against(Flaw.NONE, "--json", "--quiet-wait", "700ms", "--time-limit", "60s");

    JsonNode report = new ObjectMapper().readTree(run.out());
    assertThat(report.path("passed").asInt()).as(run.err()).isEqualTo(Conformance.cases().size());
    assertThat(report.at("/cases/1/came").asText())
        .isEqualTo("create 200 approved, settle 200, refund 200");
    assertThat(run.exit()).isZero();
  }

  @Test
  void aMethodThatTheManifestLacksIsSkippedUnlessItIsNamed() throws IOException {
    Run run =
        against(
            Flaw.CARDS_ONLY,
            "--case",
            "bank-invoice,redirect",
            "--method",
            "boleto",
            "--time-limit",
            "60s");

    assertThat(run.out())
        .contains("passed  bank-invoice", "skipped redirect", "1 passed, 0 failed, 1 skipped");
  }

  @Test
  void theJunitFileHoldsEachVerdictAndAConnectorsTextStaysText(@TempDir Path folder)
      throws Exception {
    Path file = folder.resolve("reports/conformance.xml");
    Run run =
        against(
            Flaw.WRITES_ESCAPES,
            "--case",
            "manifest,denied",
            "--junit",
            file.toString(),
            "--time-limit",
            "60s");

    Element suite =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(file.toFile())
            .getDocumentElement();
    assertThat(List.of(suite.getAttribute("tests"), suite.getAttribute("failures")))
        .containsExactly("2", "1");
    assertThat(((Element) suite.getElementsByTagName("failure").item(0)).getAttribute("message"))
        .endsWith("came create 200 ?[2J<&\"?");
    assertThat(run.out()).doesNotContain("\u001b").hasLineCount(3);
  }

  @Test
  void aUrlWithNoManifestIsOneFailure() throws IOException {
    try (SmallConnector connector = new SmallConnector(Flaw.NONE)) {
      Run run = run(connector.url() + "wrong", "--time-limit", "60s");

      assertThat(run.out()).contains("came manifest 401", "0 passed, 1 failed");
      assertThat(run.exit()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "127.0.0.1, true, came manifest 418",
    "127.0.0.1, false, failed TLS handshake",
    "other.example, true, failed TLS handshake"
  })
  void aConnectorsCertificateMustBeTrustedAndNameItsHost(
      String name, boolean trusted, String said, @TempDir Path folder) throws IOException {
    DevAuthority authority = new DevAuthority(Clock.systemUTC(), Duration.ofDays(1));
    DevAuthority named =
        trusted ? authority : new DevAuthority(Clock.systemUTC(), Duration.ofDays(1));
    named.writeCertificate(folder.resolve("ca.pem"));
    SslContext tls = SslContextBuilder.forServer(authority.server(name).keyManager()).build();
    DisposableServer server =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .secure(spec -> spec.sslContext(tls))
            .handle((in, out) -> out.status(418).send())
            .bindNow();
    try {
      Run run =
          run(
              "https://127.0.0.1:" + server.port(),
              "--trust",
              folder.resolve("ca.pem").toString(),
              "--time-limit",
              "60s");

      assertThat(run.out()).contains(said);
    } finally {
      server.disposeNow();
    }
  }

  @Test
  void aCallbackPortThatIsTakenIsNamed() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Run run = against(Flaw.NONE, "--callback-port", Integer.toString(taken.getLocalPort()));

      assertThat(run.err()).contains("Cannot listen for callbacks");
      assertThat(run.exit()).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --case          | equal-refund | did you mean 'equal-refunds'?
      --time-limit    | 5            | with its unit
      --currency      | reais        | ISO 4217
      --callback-port | 70000        | Cannot listen
      --callback-url  | tunnel       | --callback-url must be an http or https address
      --trust         | missing.pem  | missing.pem
      --app-key       | chave✓       | printable ASCII
      --junit         | .            | cannot write
      """)
  void aWrongOptionIsNamed(String option, String value, String said) throws IOException {
    Run run = against(Flaw.NONE, option, value);

    assertThat(run.err()).contains(said);
    assertThat(run.exit()).isEqualTo(2);
  }

  private static Run against(Flaw flaw, String... options) throws IOException {
    try (SmallConnector connector = new SmallConnector(flaw)) {
      return run(
          Stream.concat(Stream.of(connector.url(), "--app-token", "token"), Stream.of(options))
              .toArray(String[]::new));
    }
  }

  private static Run run(String... arguments) {
    return Run.of(Stream.concat(Stream.of("conformance"), Stream.of(arguments)).toArray());
  }
}
