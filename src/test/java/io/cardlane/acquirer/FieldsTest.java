package io.cardlane.acquirer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.model.Money;
import java.util.Currency;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FieldsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "4111111111111111",
        "4111-1111-1111-1111",
        "card_4111.1111.1111.1111",
        "two words",
        "<b>"
      })
  void whatCouldHoldACardNumberOrFreeTextIsNoCode(String text) {
    assertThat(Fields.code(TextNode.valueOf(text))).isEmpty();
    assertThat(Fields.serial(TextNode.valueOf(text))).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "..", "a b", "a?b", "#vtex#token#"})
  void anIdCannotStepOutOfItsPath(String text) {
    assertThat(Fields.id(TextNode.valueOf(text))).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"javascript:alert(1)", "/relative", "https://", "https://a.example/a b"})
  void onlyAWebAddressIsALink(String text) {
    assertThat(Fields.link(TextNode.valueOf(text))).isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "15700, 2, 157.00",
    "100.00, 0, 100.00",
    "'\"6.400\"', 0, 6.40",
    "1.005, 0,",
    "-1, 2,",
    "1e999999999, 0,",
    "'\"1e-999999999\"', 0,",
    "null, 2,"
  })
  void anAmountIsExactOrAbsent(String json, int decimals, String expected) {
    assertThat(
            Fields.amount(Reply.parse(json.getBytes(UTF_8)), decimals, Currency.getInstance("BRL")))
        .isEqualTo(expected == null ? null : Money.of(expected, "BRL"));
  }
}
