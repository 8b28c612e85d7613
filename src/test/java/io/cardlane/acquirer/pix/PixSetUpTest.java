package io.cardlane.acquirer.pix;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.equalTo;
import static com.github.tomakehurst.wiremock.client.WireMock.equalToJson;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.getRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.put;
import static com.github.tomakehurst.wiremock.client.WireMock.putRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.urlEqualTo;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import io.cardlane.config.Settings;
import io.cardlane.tools.doctor.Check;
import io.cardlane.tools.doctor.Doctor;
import io.cardlane.tools.doctor.WebhookRegistration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code doctor} and {@code webhook register} do with a Pix account. */
class PixSetUpTest {
  private static final String WEBHOOK = "/v2/webhook/pix%40loja.example";
  private static final String OURS = "https://pay.acme.example/webhooks/psp/store-one";

  private final WireMockServer psp =
      new WireMockServer(WireMockConfiguration.options().dynamicPort().bindAddress("127.0.0.1"));
  @TempDir Path folder;
  private String key = "pix@loja.example";
  private String allowed = "/v2/webhook/*";

  @BeforeEach
  void start() {
    psp.start();
    psp.stubFor(post("/token").willReturn(okJson("{\"access_token\":\"t\"}")));
    psp.stubFor(
        get(anyUrl())
            .willReturn(aResponse().withStatus(404).withBody("{\"type\":\"NaoEncontrado\"}")));
    psp.stubFor(put(WEBHOOK).willReturn(ok()));
  }

  @AfterEach
  void stop() {
    psp.stop();
  }

  @Test
  void aMissingWebhookIsAWarningUntilItIsRegistered() throws IOException {
    assertThat(doctor("webhook")).singleElement().returns(Check.Status.WARNING, Check::status);

    assertThat(register(false).status()).isEqualTo(Check.Status.OK);

    psp.verify(
        1,
        putRequestedFor(urlEqualTo(WEBHOOK))
            .withHeader("x-skip-mtls-checking", equalTo("true"))
            .withRequestBody(equalToJson(registration(OURS))));
    psp.stubFor(get(WEBHOOK).willReturn(okJson(registration(OURS))));
    assertThat(doctor("webhook")).singleElement().returns(Check.Status.OK, Check::status);
  }

  @Test
  void anotherSystemsWebhookIsReplacedOnlyOnRequest() throws IOException {
    psp.stubFor(get(WEBHOOK).willReturn(okJson(registration("https://erp.example/pix"))));

    assertThat(register(false).fix()).contains("--replace");
    psp.verify(0, putRequestedFor(anyUrl()));
    assertThat(register(true).status()).isEqualTo(Check.Status.OK);
    psp.verify(1, putRequestedFor(anyUrl()));
  }

  @Test
  void nothingIsRegisteredWhileWhatIsThereCannotBeRead() throws IOException {
    psp.stubFor(get(WEBHOOK).willReturn(aResponse().withStatus(500)));

    assertThat(register(true).hasFailed()).isTrue();
    psp.verify(0, putRequestedFor(anyUrl()));
  }

  @Test
  void withoutAnAllowlistEntryNeitherCallsAndDoctorOnlySkips() throws IOException {
    allowed = "/v2/other";

    assertThat(doctor("webhook")).singleElement().returns(Check.Status.SKIPPED, Check::status);
    assertThat(register(false).detail()).contains("no entry for GET", "/v2/webhook/*");
    psp.verify(0, getRequestedFor(urlEqualTo(WEBHOOK)));
  }

  @Test
  void aKeyInTheWrongFormFailsDoctorWithoutBeingShown() throws IOException {
    assertThat(doctor("settings")).noneMatch(Check::hasFailed);
    key = "123.456.789-09";

    assertThat(doctor("settings"))
        .filteredOn(Check::hasFailed)
        .singleElement()
        .asString()
        .contains("pixKey has the wrong form")
        .doesNotContain(key);
  }

  private static String registration(String url) {
    return "{\"webhookUrl\":\"" + url + "\"}";
  }

  private Check register(boolean replace) throws IOException {
    return WebhookRegistration.register(
            Settings.read(deployment()), "store-one", replace, Clock.systemUTC())
        .get(0);
  }

  private List<Check> doctor(String step) throws IOException {
    List<Check> checks = new ArrayList<>();
    Doctor.examine(deployment(), false, Clock.systemUTC(), checks::add);
    return checks.stream().filter(check -> check.step().equals(step)).toList();
  }

  private Path deployment() throws IOException {
    String base = "http://127.0.0.1:" + psp.port();
    Files.writeString(
        Files.createDirectories(folder.resolve("allowlist")).resolve("psp.yaml"),
        """
        version: 1
        allow:
          - {id: token, lane: direct, url: "BASE/token", methods: [POST], addresses: [127.0.0.1], reason: Test}
          - {id: charges, lane: direct, url: "BASE/v2/cob/*", methods: [GET], addresses: [127.0.0.1], reason: Test}
          - {id: more, lane: direct, url: "BASE%s", methods: [GET, PUT], addresses: [127.0.0.1], reason: Test}
        """
            .formatted(allowed)
            .replace("BASE", base));
    return Files.writeString(
        folder.resolve("cardlane.yaml"),
        """
        name: AcmePay
        publicUrl: https://pay.acme.example
        store: {path: data/ledger.db}
        allowlist: allowlist
        acquirers:
          psp: {adapter: pix, environment: test, urls: {api: "BASE/v2", token: "BASE/token"}}
        merchants:
          store-one:
            appKey: store-one
            appToken: merchant-token-0123456789
            routes:
              - {methods: [Pix], acquirer: psp, credentials: {clientId: c, clientSecret: s, pixKey: "%s"}}
        """
            .formatted(key)
            .replace("BASE", base));
  }
}
