package io.cardlane.acquirer.cybersource;

import static io.cardlane.acquirer.cybersource.CybersourceFixtures.KEY;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.PAYMENTS;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.base64;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import com.google.common.hash.Hashing;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CybersourceTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return new CybersourceType();
  }

  @Override
  protected Fixtures fixtures() {
    return CybersourceFixtures.get();
  }

  /**
   * Verifies as the acquirer would, so the proxy's token must cover the body with the card in it.
   */
  @Test
  void everyRequestArrivesSignedOverItsFinalBytes() {
    List<LoggedRequest> requests =
        fixtures().cases().stream().flatMap(asked -> requestsOf(asked).stream()).toList();

    assertThat(requests)
        .anyMatch(request -> request.getBodyAsString().contains(Case.CARD_NUMBER))
        .allSatisfy(request -> assertSigned(request, "demo_merchant"));
  }

  /**
   * Each length needs another padding, and three signatures in four need a character translated.
   */
  @Test
  void aCardCallIsSignedWhateverTheMerchantsId() {
    for (int length = 0; length < 24; length++) {
      String merchant = "m" + "?~>x".repeat(6).substring(0, length) + "y".repeat(length % 3);
      assertSigned(requestsOf(PAYMENTS.get(0), "merchantId", merchant).get(0), merchant);
    }
  }

  void assertSigned(LoggedRequest request, String merchant) {
    String token = request.getHeader("Authorization");
    assertThat(token).matches("Bearer [\\w-]+\\.[\\w-]+\\.[\\w-]{43}");
    String[] parts = token.substring("Bearer ".length()).split("\\.");
    Base64.Decoder decoder = Base64.getUrlDecoder();
    JsonNode claims = Json.parse(new String(decoder.decode(parts[1]), UTF_8));
    String method = request.getMethod().getName().toLowerCase(Locale.ROOT);
    long now = Case.NOW.getEpochSecond();

    assertThat(decoder.decode(parts[2]))
        .isEqualTo(
            Hashing.hmacSha256(KEY.getBytes(UTF_8))
                .hashString(parts[0] + "." + parts[1], UTF_8)
                .asBytes());
    assertThat(new String(decoder.decode(parts[0]), UTF_8))
        .isEqualTo(Json.text("{'typ':'JWT','alg':'HS256','kid':'key-1'}"));
    assertThat(
            Stream.of(
                    "request-host",
                    "request-resource-path",
                    "request-method",
                    "iss",
                    "v-c-merchant-id",
                    "iat",
                    "exp",
                    "digest")
                .map(name -> claims.path(name).asText()))
        .containsExactly(
            request.getHeader("Host"),
            request.getUrl(),
            method,
            merchant,
            merchant,
            "" + now,
            "" + (now + 120),
            method.equals("get")
                ? ""
                : base64(Hashing.sha256().hashBytes(request.getBody()).asBytes()));
    assertThat(UUID.fromString(claims.path("jti").asText()))
        .returns(4, UUID::version)
        .returns(2, UUID::variant);
  }

  @ParameterizedTest
  @CsvSource({
    "MX, Ciudad de México, CMX",
    "MX, ESTADO DE MÉXICO, MEX",
    "MX, Baja California Sur, BCS",
    "CL, Región Metropolitana, RM",
    "CL, Región del Libertador General Bernardo O’Higgins (VI), LI",
    "CO, Norte de Santander, NSA",
    "CO, 'Bogotá, D.C.', DC",
    "PE, Junín, JUN",
    "EC, Pichincha, P",
    "PA, Panamá Oeste, 10",
    "CR, San José, ''",
    "BR, RJ, RJ",
    "MX, NLE, NLE"
  })
  void aRegionIsSentAsItsCode(String country, String name, String code) {
    assertThat(Regions.code(country, name)).isEqualTo(code);
  }

  @ParameterizedTest
  @CsvSource({
    "OTHER, install, '', ''",
    "CIELO, install, 1, ''",
    "VISANET, install, 1, ''",
    "PROSA, install, 03, ''",
    "SANTANDER, install, 03, ''",
    "AMEX, install, 02, ''",
    "BANORTE, install, 01, ''",
    "BBVA, install_internet, '', 000603",
    "EGLOBAL, install_internet, '', 000603"
  })
  void instalmentsFollowTheProcessor(
      Processor processor, String indicator, String plan, String coded) {
    ObjectNode body = Body.object();

    processor.describeInstallments(body, 6);

    assertThat(
            Stream.of(
                    "/processingInformation/commerceIndicator",
                    "/installmentInformation/planType",
                    "/installmentInformation/amount")
                .map(pointer -> body.at(pointer).asText()))
        .containsExactly(indicator, plan, coded);
  }
}
