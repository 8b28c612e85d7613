package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Signatures;
import io.cardlane.cli.Run;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

/** From init to the exam, against an API that no adapter was written for. */
class NewcomerTest {
  private static final String KEY = "made-up-key-93d1";
  private static final String CARD = "4111111111111111";
  private static final String BASIC =
      "basic: {user: $credentials.merchantId, password: $credentials.apiKey}";

  @TempDir Path folder;
  private final Loopback loopback = new Loopback();
  private final List<WireRequest> arrived = new CopyOnWriteArrayList<>();

  /** Holds and refunds, by their order. */
  private final Map<String, ObjectNode> books = new HashMap<>();

  private WireServer api;

  @AfterEach
  void stop() {
    api.close();
    loopback.close();
  }

  @Test
  void aNewcomerGoesFromInitToAnApprovedPayment() throws IOException {
    String basic = "Basic " + Base64.getEncoder().encodeToString(("shop-7:" + KEY).getBytes(UTF_8));
    serve(request -> basic.equals(request.header("Authorization")));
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

    assertPassed(pay);
    assertThat(arrived)
        .filteredOn(request -> request.body().contains(CARD))
        .isNotEmpty()
        .allSatisfy(
            request ->
                assertThat(request.target() + " " + request.body())
                    .startsWith("/api/hold ")
                    .contains("total=20.99"));
  }

  @ParameterizedTest
  @CsvSource({"json, {$body}", "json, {$bodySha256Hex}", "form, {$body}"})
  void anApiThatChecksASignatureOverTheCardTakesThePayment(String encoding, String covered)
      throws IOException {
    serve(
        request -> {
          String body = request.body();
          String signed =
              request.target()
                  + " "
                  + (covered.equals("{$body}")
                      ? body
                      : Hashing.sha256().hashString(body, UTF_8).toString());
          return ("v1="
                  + HexFormat.of()
                      .formatHex(
                          Signatures.hmacSha256(KEY.getBytes(UTF_8), signed.getBytes(UTF_8))))
              .equals(request.header("X-Signature"));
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

    assertPassed(cardlane("sandbox", "pay"));
  }

  private static void assertPassed(Run pay) {
    assertThat(pay.exit()).as(pay.out()).isZero();
    assertThat(pay.out())
        .contains("refund the rest ok", "lose a cancel's reply ok")
        .doesNotContain(CARD, KEY);
  }

  private void serve(Predicate<WireRequest> authentic) {
    api =
        loopback.serve(
            request -> {
              arrived.add(request);
              return Mono.just(
                  authentic.test(request)
                      ? WireResponse.of(200, answer(request))
                      : WireResponse.plain(401, ""));
            });
  }

  /** The API of docs/examples/form-api.yaml, which here takes JSON too. */
  private synchronized ObjectNode answer(WireRequest request) {
    JsonNode fields =
        request.json().isObject() ? request.json() : WireResponse.node(request.form());
    String order = fields.path("order").asText();
    BigDecimal total = new BigDecimal(fields.path("total").asText("0"));
    String[] path = request.path().split("/");
    if (path[2].equals("status")) {
      return books.getOrDefault(request.query().get("order"), result("NO_SUCH_ORDER"));
    }
    if (path[2].equals("hold")) {
      return books.computeIfAbsent(order, fresh -> result("HELD").put("txn", order).put("left", 0));
    }
    ObjectNode hold = books.get(path[3]);
    BigDecimal left = hold.get("left").decimalValue().subtract(total);
    if (path[4].equals("return") && left.signum() >= 0) {
      hold.put("left", left);
      return books.computeIfAbsent(order, fresh -> result("RETURNED").put("txn", order));
    }
    return hold.get("result").asText().equals("HELD")
        ? hold.put("result", path[4].equals("take") ? "TAKEN" : "RELEASED").put("left", total)
        : result("REFUSED");
  }

  private static ObjectNode result(String word) {
    return WireResponse.object().put("result", word);
  }

  private String mapping() throws IOException {
    return Files.readString(Path.of("docs/examples/form-api.yaml"))
        .replace("https://sandbox.acquirer.example", api.url());
  }

  private void init(String mapping) throws IOException {
    assertThat(Run.of("init", folder, "--acquirer", "mapping").exit()).isZero();
    Files.writeString(folder.resolve("config/mapping.yaml"), mapping);
    loopback.authority().writeCertificate(folder.resolve("config/ca.pem"));
    Files.writeString(settings(), "\ntrust: [ca.pem]\n", StandardOpenOption.APPEND);
  }

  /** A test cannot export a variable to its own process. */
  private void setCredentials(String key) throws IOException {
    replace(settings(), "${ACQUIRER_MERCHANT_ID}", "shop-7");
    replace(settings(), "${ACQUIRER_API_KEY}", key);
  }

  private void allow() {
    cardlane("allowlist", "suggest", "--out", folder + "/allowlist/allowlist.yaml");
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
