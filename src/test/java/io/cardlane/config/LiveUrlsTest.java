package io.cardlane.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.mapping.MappingType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Only reads settings: none of these URLs is called. */
class LiveUrlsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "https://test.acme.example/v1, https://acme.example/v1, https://acme.example/v1",
    "https://test.acme.example/v1, https://acme.example/v1, HTTPS://ACME.example:443/v1/",
    "https://test.acme.example/v1, https://acme.example/v1, https://acme.example:8443/v2",
    "https://acme.example/v1/test, https://acme.example/v1, https://acme.example/V%31",
    "https://acme.example:8443, https://acme.example, https://acme.example/v1",
    "https://test.acme.example/v1, https://acme.example/v1, https://api.userede.com.br/erede"
  })
  void aTestMappingWithALiveUrlIsAMistake(String test, String live, String given)
      throws IOException {
    Path settings = mapped(test, live, given, "test");

    assertThatThrownBy(() -> Settings.read(settings))
        .hasMessageContaining("acquirers.acme.environment is test, but the api URL is a live one");
    assertThat(Settings.read(mapped(test, live, given, "live")).acquirers()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "https://test.acme.example/v1, https://acme.example/v1, https://test.acme.example/v2",
    "https://test.acme.example/v1, https://acme.example/v1, http://127.0.0.1:9000",
    "https://acme.example/v1/test, https://acme.example/v1, https://acme.example/v1/test",
    "https://acme.example:8443, https://acme.example, https://acme.example:8443/v1",
    "https://acme.example/v1, https://acme.example/v1, https://acme.example/v1"
  })
  void aUrlThatIsNotForLiveAloneIsTaken(String test, String live, String given) throws IOException {
    assertThat(Settings.read(mapped(test, live, given, "test")).acquirers()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "api, https://api.userede.com.br/erede",
    "token, https://API.userede.com.br/oauth2/token"
  })
  void aBuiltInTestAcquirerWithALiveUrlIsAMistake(String key, String url) throws IOException {
    Path settings =
        settings("{adapter: rede, environment: test, urls: {%s: '%s'}}".formatted(key, url));

    assertThatThrownBy(() -> Settings.read(settings))
        .hasMessageContaining("the " + key + " URL is a live one");
  }

  private Path mapped(String test, String live, String given, String environment)
      throws IOException {
    Files.writeString(
        folder.resolve("mapping.yaml"),
        MappingType.example()
            .replace("https://sandbox.acquirer.example/v1", test)
            .replace("https://api.acquirer.example/v1", live));
    return settings(
        "{adapter: mapping, mapping: mapping.yaml, environment: %s, urls: {api: '%s'}}"
            .formatted(environment, given));
  }

  private Path settings(String acquirer) throws IOException {
    return Files.writeString(
        folder.resolve("cardlane.yaml"),
        """
        name: AcmePay
        publicUrl: https://pay.acme.example
        testSuite: {appKey: suite, appToken: suite-token}
        acquirers:
          acme: %s
        """
            .formatted(acquirer));
  }
}
