package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.Coverage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class InitCommandTest {
  @TempDir Path folder;

  static Stream<String> adapters() {
    return AdapterType.all().stream().map(AdapterType::name);
  }

  /** Reads the settings with only the variables that init asked for. */
  private Settings settings(Run init) {
    assertThat(init.exit()).as(init.err()).isZero();
    Map<String, String> environment =
        Pattern.compile("export (\\w+)=")
            .matcher(init.out())
            .results()
            .collect(Collectors.toMap(found -> found.group(1), found -> "c2VjcmV0"));
    return Settings.read(folder.resolve("config/cardlane.yaml"), Secrets.ALL, environment);
  }

  private static void assertCovered(Settings settings) {
    assertThat(
            new Coverage(PolicyFiles.in(settings.allowlist()).enforceable(), settings.acquirers())
                .gaps())
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("adapters")
  void aNewDeploymentNeedsOnlyCredentials(String adapter) {
    Settings settings = settings(Run.of("init", folder, "--acquirer", adapter));

    assertCovered(settings);
    assertThat(settings.acquirers()).singleElement().matches(acquirer -> !acquirer.live());
    assertThat(settings.admin().token()).isNotNull();
    assertThat(settings.merchants().routes().get(0).methods())
        .containsExactlyInAnyOrderElementsOf(
            settings.acquirers().get(0).adapter().capabilities().methods());
  }

  @ParameterizedTest
  @MethodSource("adapters")
  void soDoesALiveOne(String adapter) {
    Settings settings = settings(Run.of("init", folder, "--acquirer", adapter, "--live"));

    assertCovered(settings);
    assertThat(settings.acquirers().get(0).live()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "rede, refund callback",
    "pix, client certificate",
    "stripe, raw card data",
    "adyen, standard webhook",
    "cielo, webhook URL",
    "cybersource, tokens URL"
  })
  void itSaysWhatElseTheVendorNeeds(String adapter, String need) {
    assertThat(Run.of("init", folder, "--acquirer", adapter).out())
        .containsSubsequence("This acquirer also needs:", need);
  }

  @Test
  void theNameAndUrlsAreWrittenAsGiven() {
    String name = "Açaí: \"Pay\" #1 ${HOME}";

    Settings settings =
        settings(
            Run.of(
                "init",
                folder,
                "--acquirer",
                "REDE",
                "--name",
                name,
                "--url",
                "api=http://127.0.0.1:9000/erede/"));

    assertCovered(settings);
    assertThat(settings.server().name()).isEqualTo(name);
    assertThat(settings.acquirers().get(0).adapter().endpoints())
        .map(Endpoint::url)
        .contains("http://127.0.0.1:9000/erede/v2/transactions");
  }

  @Test
  void tokensAreRandomAndPrivate() throws IOException {
    Run init = Run.of("init", folder, "--acquirer", "rede");

    Path admin = folder.resolve("config/secrets/admin.token");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(admin)))
        .isEqualTo("rw-------");
    assertThat(Files.readString(admin))
        .isNotEqualTo(Files.readString(admin.resolveSibling("store-one.token")));
    assertThat(init.out()).doesNotContain(Files.readString(admin).strip());
  }

  @Test
  void oneFileInTheWayMeansThatNothingIsWritten() throws IOException {
    Path mine =
        Files.writeString(
            Files.createDirectory(folder.resolve("allowlist")).resolve("allowlist.yaml"), "mine");

    Run init = Run.of("init", folder, "--acquirer", "rede");

    assertThat(init.exit()).isEqualTo(2);
    assertThat(init.err()).contains(mine + " already exists");
    assertThat(mine).hasContent("mine");
    assertThat(folder.resolve("config/cardlane.yaml")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "--acquirer=reed|did you mean 'rede'?",
        "--acquirer=rede --name=MyConnector|placeholder",
        "--acquirer=rede --url=apy=https://a.example|did you mean 'api'?",
        "--acquirer=rede --url=api=http://a.example|https://",
        "--live|--acquirer"
      })
  void aWrongArgumentIsExplained(String arguments, String fix) {
    Run init =
        Run.of(Stream.concat(Stream.of("init", folder), Stream.of(arguments.split(" "))).toArray());

    assertThat(init.exit()).isEqualTo(2);
    assertThat(init.err()).contains(fix).doesNotContain("Exception");
    assertThat(folder).isEmptyDirectory();
  }
}
