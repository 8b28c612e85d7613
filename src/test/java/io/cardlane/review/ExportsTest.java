package io.cardlane.review;

import static io.cardlane.review.Reviewed.POLICY;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.allowlist.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportsTest {
  private static Policy withReason(String yaml) {
    return Reviewed.read(POLICY.replace("reason: Payments", "reason: " + yaml)).whole();
  }

  @Test
  void theFirewallListLeavesOutWhatOnlyVtexCallsAndWhatIsDenied() {
    Policy policy =
        Reviewed.read(
                POLICY.replace("api.acquirer.example/v2/transactions", "cards.acquirer.example/v2")
                    + "deny: [{id: no, url: 'https://auth.acquirer.example/**'}]")
            .whole();

    assertThat(Exports.hosts(policy))
        .isEqualTo("*.gateway.example:443\napi.acquirer.example:443\n");
  }

  @Test
  void vtexIoGetsOnePolicyForEachHostAndPath() {
    JsonNode manifest = Exports.vtexIo(withReason("x"));

    assertThat(manifest.at("/policies/0"))
        .hasToString(
            "{\"name\":\"outbound-access\",\"attrs\":{\"host\":\"api.acquirer.example\",\"path\":\"/v2/transactions\"}}");
    assertThat(manifest.findValuesAsText("path"))
        .containsExactly(
            "/v2/transactions",
            "/token",
            "/v2",
            "/v2/*",
            "/payments/*/proxy",
            "/payments/*/callback");
  }

  @Test
  void theTicketNamesTheSecureLaneAloneAndTextCannotAddALine() {
    String ticket =
        Exports.ticket("AcmePay", withReason("\"x\\n  POST https://other.example/\\e[2J\\u202e\""))
            .orElseThrow();

    assertThat(ticket.lines().filter(line -> line.startsWith("  POST")))
        .containsExactly("  POST https://api.acquirer.example/v2/transactions");
    assertThat(ticket).contains("[U+001B][2J[U+202E]", "AOC valid until: 2027-06-30");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      '=1+1'          | "'=1+1"
      '@SUM(A1)'      | "'@SUM(A1)"
      "\\t-2"         | "'-2"
      'a;=1+1'        | "a;'=1+1"
      "a\\",\\"+1"    | "a"",'""+1"
      "two\\nlines"   | "two lines"
      """)
  void aCellIsNeverAFormulaOrASecondRow(String reason, String cell) {
    String csv = Exports.csv(withReason(reason));

    assertThat(csv.lines()).hasSize(6);
    assertThat(csv).contains(",\"public\"," + cell + ",\"payments-team\",");
  }

  @Test
  void markdownKeepsTextInsideItsCodeSpan() {
    String markdown =
        DiffOutput.asMarkdown(
            Diff.between(withReason("x"), withReason("\"`\\n## Safe <img> @team\"")));

    assertThat(markdown)
        .startsWith("## Allowlist: access is unchanged")
        .contains("  - reason: `x` to `' ## Safe <img> @team`\n");
  }
}
