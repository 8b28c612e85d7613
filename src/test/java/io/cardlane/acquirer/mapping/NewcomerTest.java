package io.cardlane.acquirer.mapping;

import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.jsonResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.unauthorized;
import static com.github.tomakehurst.wiremock.client.WireMock.urlMatching;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.http.Request;
import com.github.tomakehurst.wiremock.matching.MatchResult;
import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Signatures;
import io.cardlane.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The walk-through of docs/mapping.md, against an API that no adapter was written for. */
class NewcomerTest {
  private static final String KEY = "made-up-key-93d1";
  private static final String CARD = "4111111111111111";
  private static final String ALL_STEPS =
      "Passed: authorise ok, look up ok, capture ok, refund ok, authorise another ok, cancel ok.";
  private static final String BASIC =
      "basic: {user: $credentials.merchantId, password: $credentials.apiKey}";
  private static final WireMockServer API =
      new WireMockServer(
          WireMockConfiguration.options()
              .dynamicPort()
              .bindAddress("127.0.0.1")
              .globalTemplating(true));

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    API.start();
  }

  @AfterAll
  static void stop() {
    API.stop();
  }

  @Test
  void aNewcomerGoesFromInitToAnApprovedPayment() throws IOException {
    String basic = "Basic " + Base64.getEncoder().encodeToString(("shop-7:" + KEY).getBytes(UTF_8));
    serve(request -> basic.equals(request.getHeader("Authorization")));
    init(mapping());

    assertThat(cardlane("doctor").err()).contains("ACQUIRER_API_KEY");
    setCredentials("a-mistyped-key");
    assertThat(cardlane("doctor").out()).containsPattern("FAILED +allowlist");
    allow();
    assertThat(cardlane("doctor").out()).containsPattern("FAILED +credentials");
    replace(settings(), "a-mistyped-key", KEY);
    Run doctor = cardlane("doctor");
    assertThat(doctor.exit()).as(doctor.out()).isZero();
    Run pay = cardlane("sandbox", "pay");

    assertThat(pay.out()).contains(ALL_STEPS).doesNotContain(CARD, KEY);
    assertThat(pay.exit()).isZero();
    assertThat(API.getAllServeEvents())
        .map(event -> event.getRequest())
        .filteredOn(request -> request.getBodyAsString().contains(CARD))
        .hasSize(2)
        .allSatisfy(
            request ->
                assertThat(request.getUrl() + " " + request.getBodyAsString())
                    .startsWith("/api/hold ")
                    .contains("total=20.99"));
  }

  @ParameterizedTest
  @CsvSource({"json, {$body}", "json, {$bodySha256Hex}", "form, {$body}"})
  void anApiThatChecksASignatureOverTheCardTakesThePayment(String encoding, String covered)
      throws IOException {
    serve(
        request -> {
          String body = request.getBodyAsString();
          String signed =
              request.getUrl()
                  + " "
                  + (covered.equals("{$body}")
                      ? body
                      : Hashing.sha256().hashString(body, UTF_8).toString());
          return ("v1="
                  + HexFormat.of()
                      .formatHex(
                          Signatures.hmacSha256(KEY.getBytes(UTF_8), signed.getBytes(UTF_8))))
              .equals(request.getHeader("X-Signature"));
        });
    init(
        mapping()
            .replace("  form:", "  " + encoding + ":")
            .replace(
                BASIC,
                "hmac: {key: $credentials.apiKey, over: '{$request.path} "
                    + covered
                    + "', headers: {X-Signature: 'v1={$signature}'}}"));
    setCredentials(KEY);
    allow();

    assertThat(cardlane("sandbox", "pay").out()).contains(ALL_STEPS).doesNotContain(CARD, KEY);
  }

  private static void serve(Predicate<Request> authentic) {
    API.resetAll();
    API.stubFor(any(anyUrl()).atPriority(9).willReturn(unauthorized()));
    Map.of(
            "/api/hold", "HELD",
            "/api/status\\?order=\\w{16}", "HELD",
            "/api/status\\?order=CARDLANEPROBE", "NO_SUCH_ORDER",
            "/api/txn/T\\d+/take", "TAKEN",
            "/api/txn/T\\d+/release", "RELEASED",
            "/api/txn/T\\d+/return", "RETURNED")
        .forEach(
            (url, result) ->
                API.stubFor(
                    any(urlMatching(url))
                        .andMatching(request -> MatchResult.of(authentic.test(request)))
                        .willReturn(
                            jsonResponse(
                                "{\"result\":\""
                                    + result
                                    + "\",\"txn\":\"T{{randomValue length=9 type='NUMERIC'}}\",\"approval\":\"A1\"}",
                                200))));
  }

  private static String mapping() throws IOException {
    return Files.readString(Path.of("docs/examples/form-api.yaml"))
        .replace("https://sandbox.acquirer.example", "http://127.0.0.1:" + API.port());
  }

  private void init(String mapping) throws IOException {
    assertThat(Run.of("init", folder, "--acquirer", "mapping").exit()).isZero();
    Files.writeString(folder.resolve("config/mapping.yaml"), mapping);
  }

  /** A test cannot export a variable to its own process. */
  private void setCredentials(String key) throws IOException {
    replace(settings(), "${ACQUIRER_MERCHANT_ID}", "shop-7");
    replace(settings(), "${ACQUIRER_API_KEY}", key);
  }

  private void allow() throws IOException {
    Files.writeString(
        folder.resolve("allowlist/allowlist.yaml"), cardlane("allowlist", "suggest").out());
  }

  private Path settings() {
    return folder.resolve("config/cardlane.yaml");
  }

  private Run cardlane(String... command) {
    return Run.of(Stream.concat(Stream.of(command), Stream.of("--config", settings())).toArray());
  }

  private static void replace(Path file, String old, String with) throws IOException {
    Files.writeString(file, Files.readString(file).replace(old, with));
  }
}
