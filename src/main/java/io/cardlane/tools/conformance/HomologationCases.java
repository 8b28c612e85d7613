package io.cardlane.tools.conformance;

import static io.cardlane.tools.conformance.TestPayment.VALUE;
import static io.cardlane.tools.conformance.TestPayment.newId;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.model.PaymentMethod;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The cases of VTEX's own test suite. */
final class HomologationCases {
  private static final Set<String> SPLITS = Set.of("onAuthorize", "onCapture", "disabled");

  static final List<ConformanceCase> ALL =
      List.of(
          new ConformanceCase("manifest", "a valid manifest", HomologationCases::manifest),
          new ConformanceCase(
              "approved",
              "approved, then settled, then refunded",
              run -> run.settled().refund(newId(), VALUE).expectOk()),
          new ConformanceCase(
              "denied",
              "denied",
              run -> run.card(SuiteCard.DENIED).create().expectStatus("denied")),
          new ConformanceCase(
              "cancellation",
              "approved, then cancelled",
              run -> run.approved().cancel().expectOk()),
          new ConformanceCase(
              "async-approved",
              "undefined, then called back approved",
              run -> later(run.card(SuiteCard.APPROVED_LATER), "approved")),
          new ConformanceCase(
              "async-denied",
              "undefined, then called back denied",
              run -> later(run.card(SuiteCard.DENIED_LATER), "denied")),
          new ConformanceCase(
              "bank-invoice",
              "undefined with the invoice's URL, then called back approved",
              run ->
                  withUrl(
                      run.cardless(PaymentMethod.Kind.INVOICE, "bank invoice"),
                      "bankIssueInvoiceUrl")),
          new ConformanceCase(
              "redirect",
              "undefined with a URL for the shopper, then called back approved",
              run -> withUrl(run.cardless(PaymentMethod.Kind.OTHER, "redirect"), "redirectUrl")));

  private HomologationCases() {}

  private static void manifest(CaseRun run) {
    Message manifest = run.manifest();
    JsonNode methods = manifest.json().path("paymentMethods");
    manifest.expect(methods.isArray() && !methods.isEmpty(), "a list of paymentMethods");
    for (JsonNode method : methods) {
      holds(
          method.path("name").isTextual() && SPLITS.contains(method.path("allowsSplit").asText()),
          "each method with name and allowsSplit",
          method);
    }
    for (JsonNode field : manifest.json().path("customFields")) {
      for (JsonNode option : field.path("options")) {
        holds(
            option.path("text").isTextual() && option.path("value").isTextual(),
            "each option with text and value as strings",
            option);
      }
    }
    JsonNode delay = manifest.json().path("autoSettleDelay");
    holds(
        !delay.isObject()
            || (delay.path("minimum").isTextual() && delay.path("maximum").isTextual()),
        "autoSettleDelay's minimum and maximum as strings",
        delay);
    JsonNode metadata = manifest.json().path("metadataFields");
    holds(metadata.size() <= 3, "three metadataFields at most", metadata);
  }

  private static void holds(boolean holds, String expected, JsonNode came) {
    Mismatch.unless(holds, expected, Message.shown(came.toString()));
  }

  private static void later(TestPayment payment, String status) {
    payment.create().expectStatus("undefined");
    payment.awaitCallback("a callback").expectStatus(status);
  }

  /** The suite's guide and the protocol's schema name the URL differently; either will do. */
  private static void withUrl(TestPayment payment, String suiteName) {
    Message answer = payment.create().expectStatus("undefined");
    answer.expect(
        Stream.of(suiteName, "paymentUrl")
            .map(answer::text)
            .anyMatch(url -> url.matches("https?://.+")),
        "an absolute URL in " + suiteName + " or paymentUrl");
    payment.awaitCallback("a callback").expectStatus("approved");
  }
}
