package io.cardlane.acquirer.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.yaml.Problem;
import io.cardlane.yaml.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each row changes the example in one place. A \n in a row stands for a new line. */
class MappingLintTest {
  private static final String EXAMPLE = MappingType.example();
  private static final String CONDITION = ".status == \"authorized\"";

  @Test
  void noFileThatWeShipHasAWarning() {
    Stream.of(
            Stream.of(EXAMPLE),
            MappingType.SHIPPED.stream().map(MappingType::shipped),
            Stream.of("rede", "form-api")
                .map(name -> TextFile.read(Path.of("docs/examples/" + name + ".yaml"))))
        .flatMap(texts -> texts)
        .forEach(text -> assertThat(warnings(text)).isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      .status == "authorized"       | .status == "authorized" or "held"       | is always true
      .status == "authorized"       | .status != "a" or .status != "b"        | is always true
      .status == "authorized"       | true                                    | is always true
      .status == "authorized"       | .status == "a" and .status == "b"       | is never true
      .status == "authorized"       | $status == "200"                        | is never true
      .status == "authorized"       | $status == 200                          | tests the HTTP status alone
      .status == "authorized"       | .status                                 | is true for any text
      .status == "declined"         | .status == "authorized"                 | is never reached
      amount: $amount.minor         | amount: amount.minor                    | write $amount.minor
      reference: $reference         | reference: reference                    | write $reference
      cvv: $card.securityCode       | cvv: card.securityCode                  | write $card.securityCode
      Bearer {$credentials.apiKey}  | Bearer credentials.apiKey               | write $credentials.apiKey
      reference: $reference         | reference: Order $paymentId             | {$paymentId}
      {id: .id,                     | {id: id,                                | write .id to read the reply
      .reference == $reference      | .reference == "$reference"              | with no quotes
      Idempotency-Key: $reference   | Idempotency-Key: $orderId               | must be $reference
      Idempotency-Key: $reference   | Idempotency-Key: $now.millis            | must be $reference
      GET /charges?reference=       | DELETE /charges?reference=              | moves money
      GET /charges/{$charge.id}\\n  | POST /charges/{$charge.id}/capture\\n   | moves money
      """)
  void aLikelyMistakeLoadsWithAWarningOnItsLine(String right, String wrong, String said) {
    int at = EXAMPLE.indexOf(right.translateEscapes());
    long line = EXAMPLE.substring(0, at + 1).lines().count();

    List<Problem> warnings = warnings(changed(right.translateEscapes(), wrong.translateEscapes()));

    assertThat(warnings)
        .anySatisfy(
            warning ->
                assertThat(warning.toString())
                    .startsWith("mapping.yaml:" + line + ": ")
                    .contains(said));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      json: {amount: $amount.minor}                  | json: {}                     | a partial capture would move everything
      {reference: $reference, amount: $amount.minor} | {reference: $reference}      | a partial refund would move everything
      amount: $amount.minor                          | amount: 1990                 | authorize sends no $amount
      .refunds\\n    where: .reference == $reference | .refunds\\n    where: .done  | fits what others made too
      /void\\n | /void\\n  then: {request: POST /done, replies: [approved: .ok]}\\n | is never made; add a rule
      """)
  void soDoesOneThatIsAboutAWholeCall(String right, String wrong, String said) {
    String text = changed(right.translateEscapes(), wrong.translateEscapes());

    assertThat(warnings(text)).singleElement().asString().contains(said);
  }

  @Test
  void anEventsNameIsNotTakenForAVariable() {
    String webhooks = "webhooks: {events: [{lookUp: .type == \"charge.refunded\", chargeId: .id}]}";

    assertThat(warnings(EXAMPLE + webhooks)).isEmpty();
  }

  @Test
  void aCallBehindOneWithNoConditionIsNeverMade() {
    String calls =
        """
        probe:
          - {request: GET /ping, replies: [approved: .ok]}
          - {when: $live, request: GET /live, replies: [approved: .ok]}
        """;

    assertThat(warnings(EXAMPLE + calls))
        .singleElement()
        .asString()
        .contains("probe[1] is never made, because the call on line");
    assertThat(
            warnings(
                EXAMPLE
                    + calls.replace(
                        "{request: GET /ping", "{when: not($live), request: GET /ping")))
        .isEmpty();
  }

  @Test
  void aCallThatMayBeSentTwiceNeedsItsKey() {
    String keyless = changed("{reference: $reference, amount", "{amount");

    assertThat(warnings(keyless)).isEmpty();
    assertThat(warnings(keyless.replace("installments: 12", "idempotentOperations: true")))
        .singleElement()
        .asString()
        .contains("sends no $reference");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      .status = "paid"                 | write ==
      .status === "paid"               | write == or !=
      .status == 'paid'                | straight double quotes
      .status == "paid                 | never closes it
      .paid && .captured               | write 'and'
      `.paid || .captured`             | write 'or'
      .paid and !.error                | write not(...)
      .status in ["a"]                 | write contains(
      .paid ? true                     | write if (CONDITION) A else B
      .charges.0.paid                  | write .items[0]
      .status == paid                  | write "paid" for text
      contain(.status, ["a"])          | did you mean 'contains'?
      not(.error                       | with no partner
      .status "paid"                   | a missing operator or comma
      """)
  void aSyntaxErrorIsInOurWordsWithItsFix(String wrong, String said) {
    assertThatThrownBy(() -> warnings(changed(CONDITION, wrong)))
        .hasMessageMatching("mapping.yaml:\\d+: authorize.replies\\[0].approved .*")
        .hasMessageContaining(said)
        .hasMessageNotContainingAny("Encountered", "Lexical", "Was expecting");
  }

  private static String changed(String right, String wrong) {
    int at = EXAMPLE.indexOf(right);
    return EXAMPLE.substring(0, at) + wrong + EXAMPLE.substring(at + right.length());
  }

  private static List<Problem> warnings(String text) {
    return MappingInspector.parse("mapping.yaml", text).warnings();
  }
}
