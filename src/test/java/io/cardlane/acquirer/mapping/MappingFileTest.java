package io.cardlane.acquirer.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.yaml.InvalidFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MappingFileTest {
  private static final String EXAMPLE = MappingType.example();

  @Test
  void theExampleFitsInAHundredLinesAndDeclaresWhatItCalls() {
    Adapter adapter = Mapped.whole(EXAMPLE);

    assertThat(EXAMPLE.lines().count()).isLessThanOrEqualTo(100);
    assertThat(adapter.capabilities().traits())
        .containsExactlyInAnyOrder(Trait.PROVES_ABSENCE, Trait.REFUNDS);
    assertThat(adapter.endpoints())
        .map(
            endpoint ->
                endpoint.lane().label()
                    + " "
                    + endpoint.method()
                    + " "
                    + endpoint.url().replace("https://sandbox.acquirer.example/v1", ""))
        .containsExactlyInAnyOrder(
            "secure POST /charges",
            "direct GET /charges",
            "direct GET /charges/*",
            "direct POST /charges/*/capture",
            "direct POST /charges/*/void",
            "direct POST /charges/*/refunds",
            "direct GET /charges/*/refunds");
  }

  static Stream<Arguments> mistakes() {
    String capture = "json: {amount: $amount.minor}";
    return Stream.of(
        Arguments.of(capture, "json: {pan: $card.number}", "only an authorize call may hold"),
        Arguments.of(capture, "json: {pan: '#vtex#token#1#number#'}", "spells out a card token"),
        Arguments.of(capture, "json: {all: $card}", "$card, which does not exist here"),
        Arguments.of(capture, "json: {amount: $amount.minr}", "did you mean 'minor'?"),
        Arguments.of(capture, "json: {amount: .amount}", "there is none here"),
        Arguments.of(
            capture, "json: {amount: string($amount.minor)}", "would send $amount as plain text"),
        Arguments.of(
            capture, "json: {amount: ($amount.minor +)}", "ends where a value should follow"),
        Arguments.of(capture, "json: {amount: (shout($amount.minor))}", "shout"),
        Arguments.of(capture, "json: {key: (uuid())}", "uses 'uuid'"),
        Arguments.of(capture, "json: {key: '${API_KEY}'}", "only the settings expand"),
        Arguments.of(capture, "json: {a: '" + "(".repeat(5000) + "'}", "limit of 4096"),
        Arguments.of(capture, "jsno: {}", "did you mean 'json'?"),
        Arguments.of(
            "holder: $card.holder", "holder: (uppercase($card.holder))", "whole value of a field"),
        Arguments.of(
            "{Idempotency-Key: $reference}",
            "{X-Card: (digits($card.number))}",
            "whole value of a field"),
        Arguments.of(
            "{Idempotency-Key: $reference}", "{X-PROVIDER-Forward-To: x}", "is set by Cardlane"),
        Arguments.of("request: POST /charges\n", "request: PUT /charges\n", "must be a POST"),
        Arguments.of(
            "POST /charges/{$charge.id}/void",
            "POST https://other.example/void",
            "the host goes under urls"),
        Arguments.of("{$charge.id}/void", "{id}/void", "write a value like {$charge.id}"),
        Arguments.of("{$charge.id}/void", "{$charge.id/void", "never closes"),
        Arguments.of("{$charge.id}/void", "../void", "dot segment"),
        Arguments.of("{$charge.id}/void", "{$credentials.apiKey}/void", "paths are logged"),
        Arguments.of(
            ".status == \"captured\"", "import \"other.jslt\" as other other(.)", "uses 'import'"),
        Arguments.of(
            "- approved: .status == \"captured\"", "- absent: .gone", "unknown key 'absent'"),
        Arguments.of("code: .error.code", "message: .error.text", "must be fixed text"),
        Arguments.of(
            "{id: .id, auth", "{id: $buyer.email, auth", "$buyer, which does not exist here"),
        Arguments.of("read: {id: .id, auth", "read: {auth", "where the acquirer's id"),
        Arguments.of("currencies: [BRL]", "currencies: [REAL]", "ISO 4217"),
        Arguments.of("version: 1", "version: 2", "version must be"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("mistakes")
  void aMistakeIsNamedWithItsFileAndLine(String right, String wrong, String said) {
    int at = EXAMPLE.indexOf(right);
    long line = EXAMPLE.substring(0, at + 1).lines().count();
    String spoilt = EXAMPLE.substring(0, at) + wrong + EXAMPLE.substring(at + right.length());

    assertThatThrownBy(() -> Mapped.whole(spoilt))
        .isInstanceOf(InvalidFileException.class)
        .satisfies(
            error ->
                assertThat(error.getMessage().lines())
                    .anySatisfy(
                        text ->
                            assertThat(text)
                                .startsWith("config/mapping.yaml:" + line + ": ")
                                .contains(said)));
  }

  @Test
  void allMistakesAreListedAtOnce() {
    assertThatThrownBy(
            () ->
                Mapped.whole(
                    EXAMPLE
                        .replace("Mastercard,", "Pix,")
                        .replace("$installments", "$instalments")))
        .hasMessageContaining("has no call for Pix")
        .hasMessageContaining("did you mean 'installments'?");
  }

  @Test
  void anyLineLostOrOfTheWrongShapeGivesAMessageOrAWorkingAdapter() {
    List<String> lines = EXAMPLE.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      for (String value : List.of("", ": [1]", ": {a: 1}", ": text", ":")) {
        List<String> spoilt = new ArrayList<>(lines);
        spoilt.set(i, value.isEmpty() ? "" : lines.get(i).replaceFirst(":.*", value));
        try {
          assertThat(Mapped.whole(String.join("\n", spoilt)).endpoints()).isNotEmpty();
        } catch (InvalidFileException named) {
          assertThat(named).hasMessageStartingWith("config/mapping.yaml:");
        }
      }
    }
  }
}
