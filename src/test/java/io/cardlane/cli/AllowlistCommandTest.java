package io.cardlane.cli;

import static io.cardlane.review.Reviewed.POLICY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.AuditEvent;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.model.Lane;
import io.cardlane.review.Diff;
import io.cardlane.review.Suggestions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllowlistCommandTest {
  private static final String SETTINGS =
      """
      name: AcmePay
      publicUrl: https://pay.acme.example
      store: {path: data/cardlane.db}
      allowlist: allowlist
      acquirers:
        main:
          adapter: rede
          environment: live
          urls: {api: 'https://api.acquirer.example', token: 'https://auth.acquirer.example/token'}
      merchants:
        one:
          appKey: one
          appToken: ${NOT_SET_FOR_A_REVIEWER}
          routes: [{methods: [cards], acquirer: main, credentials: {clientId: '1', clientSecret: '${NOT_SET_FOR_A_REVIEWER}'}}]
      """;
  private static final String FRESH =
      POLICY
          .replace("2026-12-01", LocalDate.now(ZoneOffset.UTC).toString())
          .replace("2027-06-30", LocalDate.now(ZoneOffset.UTC).plusYears(1).toString());
  private static final String FROZEN =
      "deny: [{id: frozen, reason: Incident, url: 'https://api.acquirer.example/v2/old/**'}]\n";

  @TempDir Path folder;

  @BeforeEach
  void deploy() throws IOException {
    Files.writeString(folder.resolve("cardlane.yaml"), SETTINGS);
    policy("allowlist", FRESH + FROZEN);
  }

  @Test
  void warningsFailOnlyTheStrictCheckAndErrorsFailBoth() throws IOException {
    assertThat(configured("check", "--strict"))
        .isEqualTo(new Run(0, "0 errors, 0 warnings in 6 entries" + System.lineSeparator(), ""));

    policy("allowlist", FRESH.replace("owner: payments-team", "owner:"));
    assertThat(List.of(configured("check").exit(), configured("check", "--strict").exit()))
        .containsExactly(0, 1);

    policy("allowlist", FRESH.replace("lane: secure", "lane: safe"));
    Run broken = configured("check", "--json");
    assertThat(broken.exit()).isEqualTo(1);
    assertThat(json(broken).at("/findings/0/line").asInt()).isEqualTo(5);
    JsonNode result = json(configured("check", "--format", "sarif")).at("/runs/0/results/0");
    assertThat(result.get("level").asText()).isEqualTo("error");
    assertThat(result.at("/locations/0/physicalLocation/artifactLocation/uri").asText())
        .endsWith("allowlist/policy.yaml");
    assertThat(result.at("/locations/0/physicalLocation/region/startLine").asInt()).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource({
    "direct, put, https://api.acquirer.example/v2/x, 0, Deciding entry: operations",
    "direct, GET, https://api.acquirer.example/v2/OLD/, 1, Deciding entry: frozen",
    "direct, DELETE, https://api.acquirer.example/v2/x, 1, The method missed",
    "secure, POST, https://api.acquirer.example/v3/transactions, 1, Nearest entry: charge",
    "direct, POST, https://auth.acquirer.example:8443/token, 1, The port missed",
    "direct, POST, https://x@auth.acquirer.example/token, 1, user info"
  })
  void explainNamesTheDecidingEntryOrTheFieldThatMissed(
      String lane, String method, String url, int exit, String said) {
    Run run = configured("explain", "--lane", lane, "--method", method, url);

    assertThat(run.exit()).isEqualTo(exit);
    assertThat(run.out()).contains(said);
  }

  @Test
  void removingADenyWidensAndRenamingDoesNot() throws IOException {
    String old = folder.resolve("allowlist").toString();

    Run widened = run("diff", old, policy("wider", FRESH));

    assertThat(widened.exit()).isEqualTo(1);
    assertThat(widened.out())
        .contains(
            "access widens", "`GET https://api.acquirer.example/v2/old` was denied by `frozen`");
    assertThat(run("diff", folder.resolve("wider").toString(), old).out())
        .contains("access narrows");
    assertThat(run("diff", old, policy("renamed", FRESH + FROZEN.replace("frozen", "cold"))).exit())
        .isZero();
    assertThat(run("diff", old, folder.resolve("absent").toString()).exit()).isEqualTo(2);
  }

  @Test
  void theMissingSuggestionsMendAnAllowlistAsAFileOfTheirOwn() throws IOException {
    policy("allowlist", "version: 1");
    assertThat(configured("check").exit()).isEqualTo(1);

    Files.writeString(
        folder.resolve("allowlist/more.yaml"), configured("suggest", "--missing").out());

    assertThat(configured("check").exit()).isZero();
    assertThat(configured("suggest", "--missing").out()).isEqualTo("# Nothing is missing.\n");
  }

  @Test
  void aSuggestionReplacesAFileOnlyWhenItIsWhole() throws IOException {
    String old = "# yaml-language-server: $schema=a.json\nversion: 1\n";
    policy("allowlist", "version: 1");
    String file = Files.writeString(folder.resolve("allowlist/more.yaml"), old).toString();

    assertThat(run("suggest", "--config", folder + "/absent.yaml", "--out", file).exit())
        .isEqualTo(2);
    assertThat(configured("suggest", "--missing", "--out", file).err())
        .contains("would drop its entries");
    assertThat(Path.of(file)).hasContent(old);

    assertThat(configured("suggest", "--out", file).exit()).isZero();
    assertThat(configured("check").exit()).isZero();
    assertThat(Path.of(file)).content().startsWith("# yaml-language-server: $schema=a.json\n");
  }

  @Test
  void anExportSaysThatItCannotHoldADenial() {
    Run run = configured("export", "--format", "hosts");

    assertThat(run.out()).contains("auth.acquirer.example:443");
    assertThat(run.err()).contains("cannot hold deny entries");
    assertThat(configured("export", "--format", "xml").exit()).isEqualTo(2);
  }

  @Test
  void theReportReadsTheAuditLogBesideARunningNodeAndCreatesNoStore() throws IOException {
    Path report = folder.resolve("out/report.html");
    assertThat(configured("report", "--out", report.toString()).exit()).isZero();
    assertThat(report).content(UTF_8).contains("No findings", "no records yet");
    assertThat(folder.resolve("data")).doesNotExist();

    StoreSettings store = Settings.read(folder.resolve("cardlane.yaml"), Secrets.STORE).store();
    try (Ledger ledger = Ledger.serve(store, Clock.systemUTC(), (alert, message) -> {})) {
      ledger
          .audit()
          .record(
              new AuditEvent.Call(
                  "1",
                  "one",
                  "p",
                  Lane.DIRECT,
                  "GET",
                  "api.acquirer.example",
                  "/v2/old",
                  null,
                  false,
                  "frozen",
                  "older",
                  "refused"))
          .block();

      assertThat(
              json(configured("report", "--json", "--out", report.toString()))
                  .findValuesAsText("rule"))
          .containsExactly("not-in-force", "refused-calls");
    }
    assertThat(report)
        .content(UTF_8)
        .contains("GET api.acquirer.example/v2/old", "Never used", "is intact");
  }

  @Test
  void aReportOnBrokenFilesDoesNotSayThatCardsGoNowhere() throws IOException {
    policy("allowlist", FRESH + "[");

    configured("report", "--out", folder.resolve("report.html").toString());

    assertThat(folder.resolve("report.html"))
        .content(UTF_8)
        .contains("Not ready for sign-off", "Unknown until the files are mended")
        .doesNotContain("Nowhere");
  }

  @Test
  void aReviewerWithoutTheStoresKeyGetsAReportThatSaysSo() throws IOException {
    Files.writeString(
        folder.resolve("cardlane.yaml"),
        SETTINGS.replace("cardlane.db}", "cardlane.db, key: '${NOT_SET_FOR_A_REVIEWER}'}"));

    Run run = configured("report", "--json", "--out", folder.resolve("report.html").toString());

    assertThat(json(run).findValuesAsText("rule")).containsExactly("audit-unread");
  }

  @Test
  void theShippedAllowlistIsExactlyWhatTheShippedSettingsNeedAndClaimsNoApproval() {
    Settings shipped = Settings.read(Path.of("config/cardlane.yaml"), Secrets.NONE);
    Policy policy = PolicyFiles.in(shipped.allowlist()).enforceable();

    Diff diff = Diff.between(new Policy(Suggestions.all(shipped.acquirers())), policy);

    assertThat(diff.opened()).isEmpty();
    assertThat(diff.closed()).isEmpty();
    assertThat(policy.entries()).extracting(Entry::approval).containsOnly(Entry.Approval.NONE);
  }

  private String policy(String name, String text) throws IOException {
    Files.writeString(Files.createDirectories(folder.resolve(name)).resolve("policy.yaml"), text);
    return folder.resolve(name).toString();
  }

  private Run configured(String... args) {
    return run(
        Stream.concat(
                Stream.of(args), Stream.of("--config", folder.resolve("cardlane.yaml").toString()))
            .toArray(String[]::new));
  }

  private static Run run(String... args) {
    return Run.of(Stream.concat(Stream.of("allowlist"), Stream.of(args)).toArray());
  }

  private static JsonNode json(Run run) throws IOException {
    return new ObjectMapper().readTree(run.out());
  }
}
