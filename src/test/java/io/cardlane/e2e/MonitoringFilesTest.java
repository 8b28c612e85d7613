package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A rule on a metric or a label that nobody exposes never fires, and nothing says so. */
class MonitoringFilesTest {
  private static final Path FOLDER = Path.of("deploy", "prometheus");
  private static final Pattern NOT_A_METRIC =
      Pattern.compile("\\[[^]]*]|\\b(by|on) \\([^)]*\\)|\\b(unless|and|or)\\b");
  private static final Pattern SELECTOR =
      Pattern.compile("\\b([a-z]\\w*+)(?!\\s*\\()(?:\\{([^}]*)})?");
  private static final Pattern MATCHER = Pattern.compile("(\\w+)(=~|!~|!=|=)\"([^\"]*)\"");
  private static final Pattern LABEL_IN_A_TEXT =
      Pattern.compile("\\{\\{ ?(?:\\$labels\\.)?(\\w+) ?}}");

  /** Prometheus adds these itself. */
  private static final Set<String> FROM_PROMETHEUS = Set.of("up", "job", "instance");

  private static Stage stage;
  private static List<String> series;

  @BeforeAll
  static void scrapeAConnector(@TempDir Path folder) {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              deployment.withPix(); // Its client certificate has an expiry.
            });
    assertThat(stage.create(stage.card("10.00")).status()).isEqualTo(200);
    Stage.eventually(
        () -> {
          series =
              stage.admin("/metrics").body().lines().filter(line -> !line.startsWith("#")).toList();
          assertThat(unexposed("cardlane_egress_calls_seconds_count{outcome=\"approved\"}"))
              .isEmpty();
        });
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @Test
  void theRulesNameOnlyWhatAConnectorExposes() {
    List<JsonNode> rules =
        YamlFile.read(FOLDER.resolve("alerts.yaml")).root().json().findParents("expr");

    assertThat(rules)
        .hasSizeGreaterThan(10)
        .allSatisfy(rule -> assertExposed(rule.get("expr"), rule.at("/annotations/summary")));
  }

  @Test
  void theDashboardNamesOnlyWhatAConnectorExposes() throws IOException {
    List<JsonNode> targets =
        new ObjectMapper()
            .readTree(FOLDER.resolve("grafana-dashboard.json").toFile())
            .findParents("expr");

    assertThat(targets)
        .hasSizeGreaterThan(10)
        .allSatisfy(target -> assertExposed(target.get("expr"), target.get("legendFormat")));
  }

  @Test
  void aMisspeltMetricLabelOrValueIsFound() {
    assertThat(
            unexposed(
                "max(cardlane_ledger_upp) or sum by (code) (rate(cardlane_alerts_total{cod=\"chargeback\", code=~\"chargeback|chargebac\"}[5m]))"))
        .containsExactly("cardlane_ledger_upp", "cod=\"chargeback\"", "code=\"chargebac\"");
  }

  @Test
  void everyRuleIsTestedAndInTheManual() throws IOException {
    List<String> names =
        YamlFile.read(FOLDER.resolve("alerts.yaml")).root().json().findValuesAsText("alert");

    assertThat(Files.readString(FOLDER.resolve("alerts-test.yaml"))).contains(names);
    assertThat(Files.readString(Path.of("docs", "operating.md"))).contains(names);
  }

  private static void assertExposed(JsonNode expression, JsonNode text) {
    assertThat(unexposed(expression.asText())).as(expression.asText()).isEmpty();
    List<String> named =
        selectors(expression.asText())
            .flatMap(selector -> seriesOf(selector.group(1)).stream())
            .toList();
    LABEL_IN_A_TEXT
        .matcher(text.asText())
        .results()
        .map(label -> label.group(1))
        .filter(label -> !FROM_PROMETHEUS.contains(label))
        .forEach(
            label ->
                assertThat(named).as(text.asText()).anyMatch(line -> line.contains(label + "=\"")));
  }

  private static List<String> unexposed(String expression) {
    List<String> missing = new ArrayList<>();
    for (MatchResult selector : selectors(expression).toList()) {
      List<String> found = seriesOf(selector.group(1));
      if (found.isEmpty()) {
        missing.add(selector.group(1));
      } else if (selector.group(2) != null) {
        MATCHER
            .matcher(selector.group(2))
            .results()
            .filter(matcher -> !FROM_PROMETHEUS.contains(matcher.group(1)))
            .flatMap(MonitoringFilesTest::expectedLabels)
            .filter(
                label ->
                    found.stream()
                        .noneMatch(
                            line -> line.contains("{" + label) || line.contains("," + label)))
            .forEach(missing::add);
      }
    }
    return missing;
  }

  /** An HTTP status has a series only once it has been answered, so its label alone is expected. */
  private static Stream<String> expectedLabels(MatchResult matcher) {
    String name = matcher.group(1);
    return name.equals("status")
        ? Stream.of("status=")
        : Stream.of(matcher.group(3).split("\\|")).map(value -> name + "=\"" + value + "\"");
  }

  private static Stream<MatchResult> selectors(String expression) {
    return SELECTOR
        .matcher(NOT_A_METRIC.matcher(expression).replaceAll(" "))
        .results()
        .filter(selector -> !FROM_PROMETHEUS.contains(selector.group(1)));
  }

  private static List<String> seriesOf(String metric) {
    return series.stream()
        .filter(line -> line.startsWith(metric + "{") || line.startsWith(metric + " "))
        .toList();
  }
}
