package io.cardlane.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import io.cardlane.acquirer.mapping.MappingType;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;

class MappingTestCommandTest {
  private static final String EXAMPLE = MappingType.example();
  private static final String REFUND =
      """
      cases:
        - name: a <part> & no more
          step: refund
          given: {amount: 5.10, charge: {id: ch_1}}
          calls:
            - request: POST /charges/ch_1/refunds
              body: {amount: 510}
              reply: {body: {id: re_1, status: processing}}
          expect: {outcome: pending, id: re_1}
      """;

  @TempDir Path folder;

  static List<String> shipped() {
    return MappingType.SHIPPED;
  }

  @ParameterizedTest
  @MethodSource("shipped")
  void whatInitWritesPassesWithNoCredentials(String acquirer) {
    Run.of("init", folder, "--acquirer", acquirer);

    Run run = Run.of("mapping", "test", "--json", "--config", folder + "/config/cardlane.yaml");

    assertThat(run.exit()).as(run.toString()).isZero();
    assertThat(WireResponse.parse(run.out()).path("cases")).hasSizeGreaterThan(15);
  }

  @Test
  void itShowsTheRequestAndEachConditionsValue() throws IOException {
    Run run = test(EXAMPLE, REFUND);

    assertThat(run.exit()).isZero();
    assertThat(run.out())
        .containsSubsequence(
            "> POST /charges/ch_1/refunds",
            "{\"reference\":\"TESTOPERATION001\",\"amount\":510}",
            "< 200 {\"id\":\"re_1\"",
            "approved: .status == \"done\" -> false",
            "pending: .status == \"processing\" -> true",
            "2 passed, 0 failed.");
  }

  @Test
  void itShowsAnExpressionsOwnError() throws IOException {
    Run run = test(EXAMPLE.replace(".status == \"done\"", "number(.status) == 1"), REFUND);

    assertThat(run.exit()).isOne();
    assertThat(run.out())
        .containsPattern(
            "acme.yaml:\\d+ approved: number\\(.status\\) == 1 -> error: .*processing");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {amount: 510}    | {amount: 5.10}    | call 1: body.amount is 510, and the case expects 5.10
      {amount: 510}    | {amount: "510"}   | and the case expects "510"
      {amount: 510}    | {reference: null} | and the case expects none
      ch_1/refunds     | ch_1/returns      | call 1 is POST /charges/ch_1/refunds
      outcome: pending | outcome: approved | expect.outcome is "pending"
      """)
  void aDifferenceFailsTheCaseAndIsNamed(String right, String wrong, String said)
      throws IOException {
    Run run = test(EXAMPLE, REFUND.replace(right, wrong), "--quiet");

    assertThat(run.exit()).isOne();
    assertThat(run.out()).contains(said, "1 passed, 1 failed.").doesNotContain("no warnings");
  }

  @Test
  void aWarningFailsAndTheJunitReportHoldsIt() throws Exception {
    Path report = folder.resolve("report.xml");

    Run run = test(EXAMPLE.replace("Key: $reference", "Key: $orderId"), REFUND, "--junit", report);

    assertThat(run.exit()).isOne();
    Element suite =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(report.toFile())
            .getDocumentElement();
    assertThat(List.of(suite.getAttribute("tests"), suite.getAttribute("failures")))
        .containsExactly("2", "1");
    assertThat(((Element) suite.getElementsByTagName("testcase").item(1)).getAttribute("name"))
        .isEqualTo("a <part> & no more");
    assertThat(report).content().contains("must be $reference");
  }

  @Test
  void aWebhooksSignatureIsCheckedOverItsSavedText() throws IOException {
    String mapping =
        EXAMPLE
            + """
            webhooks:
              verify: {hash: {algorithm: sha256, over: "{$body}{$credentials.apiKey}"}, given: $headers.X-Sum}
              events: [{lookUp: .type == "updated", chargeId: .id}]
            """;
    String body = "{\"type\": \"updated\",  \"id\": \"ch_1\"}";
    String cases =
        """
        cases:
          - {step: webhook, webhook: {headers: {X-Sum: "%s"}, body: '%s'}, expect: {outcome: lookUp, chargeId: ch_1}}
          - {step: webhook, webhook: {headers: {X-Sum: "%1$s"}, body: '%2$s '}, expect: {outcome: rejected}}
        """
            .formatted(Hashing.sha256().hashString(body + "0123456789abcdef", UTF_8), body);

    assertThat(test(mapping, cases).out()).contains("3 passed, 0 failed.");
  }

  @Test
  void casesMayBeSavedOnWindows() throws IOException {
    Path file = Files.writeString(folder.resolve("A.YML"), REFUND.replace("\n", "\r\n"), UTF_16);

    assertThat(test(EXAMPLE, "", "--cases", file).out()).contains("2 passed, 0 failed.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      step: refund | step: refnud | cases.yaml:3: cases[0].step is no step of a mapping; did you mean 'refund'?
      id: re_1}    | di: re_1}    | cases.yaml:9: unknown key 'di'
      amount: 5.10 | amount: five | cases.yaml:4: cases[0].given.amount
      """)
  void aMistakeInACaseIsNamedByItsLine(String right, String wrong, String said) throws IOException {
    Run run = test(EXAMPLE, REFUND.replace(right, wrong));

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(said);
  }

  @Test
  void theManualsWalkThroughIsASoundMapping() throws IOException {
    String page = Files.readString(Path.of("docs/mapping.md"));
    String refund = yamlIn(Files.readString(Path.of("docs/mapping-tests.md"))).split("\n\n", 2)[0];

    Run run = test(yamlIn(page.substring(0, page.indexOf("## Crib sheet"))), refund);

    assertThat(run.out()).contains("2 passed, 0 failed.");
  }

  private static String yamlIn(String page) {
    return Pattern.compile("(?s)```yaml\n(.*?)```")
        .matcher(page)
        .results()
        .map(block -> block.group(1))
        .collect(Collectors.joining());
  }

  private Run test(String mapping, String cases, Object... options) throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("acme-tests")).resolve("cases.yaml"), cases);
    Path file = Files.writeString(folder.resolve("acme.yaml"), mapping);
    return Run.of(Stream.concat(Stream.of("mapping", "test", file), Stream.of(options)).toArray());
  }
}
