package io.cardlane.yaml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScalarsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "4500ms|4500",
        "12s|12000",
        "12 S|12000",
        "1.5s|1500",
        "1,5 s|1500",
        "0.250s|250",
        "2 minutes|120000",
        "1m30s|90000",
        "PT2S|2000",
        "4d|345600000"
      })
  void durationsAreReadAsTyped(String text, long millis) {
    assertThat(Scalars.duration(text)).isEqualTo(Duration.ofMillis(millis));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "12|unit",
        "-1s|unit",
        "PT-1S|unit",
        "5 months|unit",
        "0.5ms|unit",
        "1,500s|thousands",
        "4.500ms|thousands"
      })
  void aDoubtfulDurationIsRefused(String text, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Scalars.duration(text))
        .withMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2027-06-30",
        "2027/6/30",
        "2027-06-30T00:00:00Z",
        "30/06/2027",
        "6/30/2027",
        "30.06.2027",
        "30 June 2027",
        "Jun 30, 2027",
        "30-JUN-2027",
        "20270630"
      })
  void datesAreReadAsTyped(String text) {
    assertThat(Scalars.date(text)).isEqualTo("2027-06-30");
  }

  @ParameterizedTest
  @CsvSource({
    "01/02/2027,day/month or month/day",
    "2027-02-30,calendar",
    "soon,calendar",
    "'',calendar"
  })
  void aDoubtfulDateIsRefused(String text, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Scalars.date(text))
        .withMessageContaining(cause);
  }
}
