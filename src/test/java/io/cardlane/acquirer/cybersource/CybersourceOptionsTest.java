package io.cardlane.acquirer.cybersource;

import static io.cardlane.acquirer.contract.Step.AUTHORIZE;
import static io.cardlane.acquirer.contract.Step.FIND_CAPTURE;
import static io.cardlane.acquirer.contract.Step.FIND_REFUND;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.AUTHORIZED;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.CREATE;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.KEY;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.SEARCH;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.base64;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.created;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.invalid;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.row;
import static io.cardlane.acquirer.cybersource.CybersourceFixtures.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import com.google.common.hash.Hashing;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The same suite with HTTP Signature, a processor and the time-out void. */
class CybersourceOptionsTest extends CybersourceTest {
  private static final String VOIDS = "POST /pts/v2/voids";
  private static final String NOTHING = "{'totalCount':0}";
  private static final String EARLIER_TRY =
      row("71", "ics_bill", 1, 100, "120.00")
          .replace("{'id'", "{'submitTimeUtc':'2026-01-15T11:45:00Z','id'");
  private static final List<Case> CASES =
      List.of(
          AUTHORIZE
              .that("has VisaNet's fields")
              .in(3)
              .call(CREATE, 201, AUTHORIZED)
              .sends(
                  "{'installmentInformation':{'planType':'1'},'paymentInformation':{'card':{'useAs':'C','sourceAccountType':'CR'}}}")
              .gives("approved"),
          FIND_CAPTURE
              .that("voids one that never shows")
              .call(SEARCH, 201, NOTHING)
              .call(VOIDS, 201, created("VOIDED", ""))
              .gives("declined", "code=timed-out"),
          FIND_CAPTURE
              .that("passes over an earlier try")
              .call(SEARCH, 201, rows(EARLIER_TRY))
              .call(VOIDS, 201, created("VOIDED", ""))
              .gives("declined", "code=timed-out"),
          FIND_CAPTURE
              .that("learns nothing from a refused void")
              .call(SEARCH, 201, NOTHING)
              .call(VOIDS, 400, invalid("INVALID_DATA"))
              .gives("unknown"),
          FIND_REFUND
              .that("voids one that failed")
              .call(SEARCH, 201, NOTHING)
              .call(VOIDS, 201, "{'voidAmountDetails':{'originalTransactionAmount':'50.00'}}")
              .gives("declined", "code=timed-out"));

  @Override
  protected Map<String, String> options() {
    return Map.of("auth", "httpSignature", "processor", "VisaNet", "timeoutVoid", "true");
  }

  /**
   * An operation that is not found is voided here, so the cases that end in its absence do not
   * apply.
   */
  @Override
  protected Fixtures fixtures() {
    Fixtures usual = super.fixtures();
    return new Fixtures(
        usual.credentials(),
        usual.method(),
        usual.receipt(),
        Stream.concat(
                usual.cases().stream()
                    .filter(
                        asked -> !asked.toString().equals("find refund finds only a failed one")),
                CASES.stream())
            .toList());
  }

  @Test
  void theVoidNamesTheLostRequest() {
    assertThat(
            Json.parse(requestsOf(CASES.get(1)).get(1).getBodyAsString())
                .at("/clientReferenceInformation/transactionId")
                .asText())
        .isEqualTo(Case.OPERATION);
  }

  @Test
  void theVoidNeedsAnAllowlistEntryOnlyOnceItIsTurnedOn() {
    Adapter usual =
        type()
            .create(
                new AdapterType.Setup(false, type().defaultUrls(false), type().defaultOptions()));

    assertThat(usual.endpoints()).noneMatch(endpoint -> endpoint.url().endsWith("/voids"));
  }

  @Test
  void aDirectSignatureMatchesTheKnownVector() {
    ObjectNode body =
        (ObjectNode)
            Json.parse(
                Json.text(
                    "{'clientReferenceInformation':{'code':'PAY1'},'paymentInformation':{'card':{'number':'4111111111111111'}}}"));
    DirectCall call =
        DirectCall.command("POST", "https://apitest.cybersource.com/pts/v2/payments")
            .body(Body.json(body));

    Exchange.Direct signed =
        (Exchange.Direct) new HttpSignature().send(fixtures().caller(), call, reply -> null);

    assertThat(signed.call().headers())
        .isEqualTo(
            Map.of(
                "v-c-merchant-id", "demo_merchant",
                "Date", "Thu, 15 Jan 2026 12:00:00 GMT",
                "Digest", "SHA-256=nDj44jdKqAwgkAEu7vA0mG+U45kLAfGGXmf+KmSI8WA=",
                "Signature",
                    "keyid=\"key-1\", algorithm=\"HmacSHA256\", headers=\"host date request-target digest v-c-merchant-id\", "
                        + "signature=\"V3xHgoHTIT0Rue8vB1Dgn/3ghs3K7CFQnwS5hoqqZNM=\""));
  }

  @Override
  void assertSigned(LoggedRequest request, String merchant) {
    String method = request.getMethod().getName().toLowerCase(Locale.ROOT);
    String digest = "SHA-256=" + base64(Hashing.sha256().hashBytes(request.getBody()).asBytes());
    String text =
        "host: "
            + request.getHeader("Host")
            + "\ndate: "
            + request.getHeader("Date")
            + "\nrequest-target: "
            + method
            + " "
            + request.getUrl()
            + (method.equals("get") ? "" : "\ndigest: " + digest)
            + "\nv-c-merchant-id: "
            + merchant;
    assertThat(request.getHeader("Digest")).isEqualTo(method.equals("get") ? null : digest);
    assertThat(request.getHeader("Signature"))
        .endsWith(
            "signature=\""
                + base64(Hashing.hmacSha256(KEY.getBytes(UTF_8)).hashString(text, UTF_8).asBytes())
                + "\"");
  }
}
