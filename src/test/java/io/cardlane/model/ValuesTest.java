package io.cardlane.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Locale;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({"31.9,BRL,3190", "500,CLP,500", "6.4,JOD,6400", "1.100,BRL,110", "1E+2,USD,10000"})
  void amountsBecomeExactMinorUnits(String amount, String currency, long minor) {
    assertThat(Money.of(amount, currency).minorUnits()).isEqualTo(minor);
  }

  @ParameterizedTest
  @CsvSource({
    "1.005,BRL,decimals",
    "0.5,CLP,decimals",
    "-1,BRL,negative",
    "1E+999999999,BRL,digits",
    "1E-999999999,BRL,decimals"
  })
  void amountsAreRefusedAndNeverRounded(String amount, String currency, String cause) {
    assertThatThrownBy(() -> Money.of(amount, currency)).hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({
    "MasterCard,Mastercard",
    "Boleto Bancário,BankInvoice",
    "cash,Cash",
    "Benricompras,Banricompras",
    "FakePay,FakePay"
  })
  void everySpellingOfAMethodReadsAsTheCleanOne(String spelling, String clean) {
    assertThat(new PaymentMethod(spelling).name()).isEqualTo(clean);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "#vtex#token#a#number#",
        "#vtex#vtex#token#a#csc#",
        "x%23VTEX%23token",
        "##vtex#vtex##"
      })
  void defusedTextHoldsNoToken(String text) {
    assertThat(CardToken.appearsIn(text)).isTrue();
    assertThat(CardToken.defuse(text).toLowerCase(Locale.ROOT))
        .doesNotContain("#vtex#", "%23vtex%23");
  }

  @ParameterizedTest
  @ValueSource(strings = {"5448280000000007", "5448 2800 0000 0007", "3713-415537-58128"})
  void cardNumbersAreMaskedHoweverTheyAreGrouped(String number) {
    assertThat(CardNumbers.mask("card " + number + ", order 8841"))
        .isEqualTo("card [number], order 8841");
  }
}
