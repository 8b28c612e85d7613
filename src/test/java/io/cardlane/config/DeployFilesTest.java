package io.cardlane.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Comparators;
import com.google.common.collect.Lists;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.review.Coverage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.Yaml;

/** No test starts these files, so they are held against the settings that they go with. */
class DeployFilesTest {
  @TempDir Path image;
  private JsonNode manifest;
  private Settings inPod;

  @BeforeEach
  void readTheManifest() throws IOException {
    List<Object> documents =
        Lists.newArrayList(new Yaml().loadAll(Files.readString(Path.of("deploy/kubernetes.yaml"))));
    manifest = new ObjectMapper().valueToTree(documents);
    Path config = Files.createDirectories(image.resolve("cardlane/config"));
    inPod =
        read(
            Files.writeString(
                config.resolve("cardlane.yaml"), manifest.findValue("cardlane.yaml").asText()));
  }

  @Test
  void thePodsSettingsAreCoveredByTheShippedAllowlist() {
    assertThat(
            new Coverage(PolicyFiles.in(Path.of("allowlist")).enforceable(), inPod.acquirers())
                .gaps())
        .isEmpty();
  }

  @Test
  void thePodHasThePortsAndTheFoldersThatItsSettingsName() {
    assertThat(manifest.findParents("containerPort"))
        .map(port -> port.get("name").asText() + " " + port.get("containerPort"))
        .containsExactly("public " + inPod.server().port(), "admin " + inPod.admin().port());
    assertThat(manifest.findValues("httpGet"))
        .hasSize(3)
        .allMatch(probe -> probe.get("port").asText().equals("admin"));
    assertThat(manifest.findValuesAsText("mountPath"))
        .map(mount -> image.resolve(mount.substring(1)))
        .contains(inPod.allowlist(), Path.of(inPod.store().database().toString()).getParent());
  }

  @Test
  void thePodIsNotKilledBeforeItHasDrained() {
    assertThat(Duration.ofSeconds(manifest.findValue("terminationGracePeriodSeconds").asInt()))
        .isGreaterThan(longestStop(inPod));
  }

  @ParameterizedTest
  @CsvSource({"cardlane.service, TimeoutStopSec=", "compose.yaml, 'stop_grace_period: '"})
  void aUnitOrAContainerIsNotKilledBeforeItHasDrained(String file, String key) throws IOException {
    String seconds =
        Pattern.compile(key + "(\\d+)")
            .matcher(Files.readString(Path.of("deploy", file)))
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);

    assertThat(Duration.ofSeconds(Long.parseLong(seconds)))
        .isGreaterThan(longestStop(read(Path.of("deploy/cardlane.yaml"))));
  }

  private static Settings read(Path file) throws IOException {
    return Settings.read(
        file, Secrets.ALL, SettingsReferenceTest.everyVariable(Files.readString(file)));
  }

  /** As docs/deploying.md adds it up. */
  private static Duration longestStop(Settings settings) {
    PaymentSettings.Budgets budgets = settings.payment().budgets();
    return settings
        .server()
        .drainDelay()
        .plus(Comparators.max(budgets.create(), budgets.operation()))
        .plus(budgets.call())
        .plusSeconds(4);
  }
}
