package io.cardlane.review;

import static io.cardlane.review.Reviewed.POLICY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.cardlane.acquirer.Acquirer;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LintTest {
  private static List<Finding> check(String policy) {
    return Lint.check(Reviewed.read(policy), Reviewed.acquirers(), Reviewed.TODAY).list();
  }

  @Test
  void aReviewedPolicyHasNoFindings() {
    assertThat(check(POLICY)).isEmpty();
    assertThat(
            check(POLICY.replace("2026-12-01", "2026-06-21").replace("2027-06-30", "2027-02-20")))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      2026-12-01                  | 2026-06-20            | REVIEW_OVERDUE
      2026-12-01                  | 2062-12-01            | REVIEW_INCOMPLETE
      owner: payments-team        | owner:                | REVIEW_INCOMPLETE
      approvedBy: security-team   | approvedBy: ' '       | REVIEW_INCOMPLETE
      2027-06-30                  | 2026-12-20            | ATTESTATION_EXPIRED
      2027-06-30                  | 2026-12-21            | ATTESTATION_EXPIRING
      aocExpiresOn: 2027-06-30    | aocExpiresOn:         | ATTESTATION_MISSING
      [GET, POST, PUT]            | [GET, POST]           | MISSING_ENTRY
      /v2/**                      | /v2/transactions/7/** | MISSING_ENTRY
      /v2/**                      | /**                   | WIDE_WILDCARD
      auth.acquirer.example       | *.acquirer.example    | WIDE_WILDCARD
      *.gateway.example           | *.co.uk               | PUBLIC_WILDCARD
      *.gateway.example           | *.github.io           | PUBLIC_WILDCARD
      *.gateway.example           | xn--pple-43d.example  | LOOK_ALIKE_HOST
      *.gateway.example           | 10.0.0.1              | PRIVATE_ADDRESS
      id: token                   | id: token, addresses: 10.0.0.0/8     | PRIVATE_ADDRESS
      id: token                   | id: token, addresses: 169.254.0.0/16 | METADATA_ADDRESS
      lane: callback              | lane: proxy           | EMPTY_LANE
      id: token, lane: direct     | id: token, lane: dir  | INVALID_FILE
      """)
  void eachFaultGivesItsOwnFindingAndNoOther(String from, String to, Rule rule) {
    assertThat(check(POLICY.replace(from, to))).extracting(Finding::rule).containsOnly(rule);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      "  - {<<: *reviewed, id: extra}"                                           | DUPLICATE
      "  - {<<: *reviewed, id: extra, url: 'https://other.example/v1'}"          | NOT_NEEDED
      "  - {<<: *reviewed, id: extra, lane: direct, methods: GET}"               | SHADOWED
      "deny: [{id: extra, reason: x, url: 'https://api.acquirer.example/*/*/7'}]" | NEED_DENIED
      "deny: [{id: extra, reason: x, url: 'https://api.acquirer.example'}]"      | ROOT_ONLY
      """)
  void anAddedEntryIsReportedAtItsLine(String entry, Rule rule) {
    assertThat(check(POLICY + entry))
        .isNotEmpty()
        .allSatisfy(
            finding ->
                assertThat(finding.toString())
                    .startsWith("allowlist/policy.yaml:17: warning: extra: ")
                    .endsWith("[" + rule.code() + "]"));
  }

  @Test
  void anAllowThatADenyCancelsIsShadowedButNoGap() {
    assertThat(
            check(
                POLICY
                    + "deny: [{id: frozen, reason: x, url: 'https://auth.acquirer.example/**'}]"))
        .extracting(Finding::rule)
        .containsExactly(Rule.SHADOWED, Rule.NEED_DENIED);
  }

  @ParameterizedTest
  @CsvSource({
    "sandbox-api.acquirer.example, 2",
    "apitest.acquirer.example, 2",
    "pix-h.acquirer.example, 2",
    "latest.devon.example, 0"
  })
  void aLiveAcquirerOnATestHostIsReported(String host, int entries) {
    LintResult findings =
        Lint.check(
            Reviewed.read(POLICY.replace("api.acquirer.example", host)),
            List.of(Reviewed.acquirer("main", "https://" + host)),
            Reviewed.TODAY);

    assertThat(findings.list())
        .hasSize(entries)
        .allMatch(finding -> finding.rule() == Rule.TEST_HOST);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://api.acquirer.example",
        "http://127.0.0.1:9000",
        "http://localhost:9000",
        "https://[::1]:9000"
      })
  void suggestionsCoverEveryNeedAndLeaveOnlyTheReviewToPeople(String api) {
    List<Acquirer> acquirers =
        List.of(Reviewed.acquirer("one", api), Reviewed.acquirer("two", api)).stream()
            .map(each -> new Acquirer(each.name(), each.adapter(), false))
            .toList();

    LintResult findings =
        Lint.check(Reviewed.read(Suggestions.file(acquirers)), acquirers, Reviewed.TODAY);

    assertThat(findings.list())
        .extracting(Finding::rule)
        .isSubsetOf(Rule.REVIEW_INCOMPLETE, Rule.ATTESTATION_MISSING, Rule.PRIVATE_ADDRESS);
  }

  @Test
  void theEntryPrintedForAGapClosesIt() {
    String narrow = POLICY.replace("[GET, POST, PUT]", "[GET, POST]");
    Coverage coverage = new Coverage(Reviewed.read(narrow).whole(), Reviewed.acquirers());

    String message = catchThrowable(() -> coverage.require(Path.of("allowlist"))).getMessage();

    assertThat(message)
        .contains(
            "main needs PUT https://api.acquirer.example/v2/transactions/* on the direct lane");
    String mended = narrow + message.substring(message.indexOf("  - id:"));
    assertThat(new Coverage(Reviewed.read(mended).whole(), Reviewed.acquirers()).gaps()).isEmpty();
  }
}
