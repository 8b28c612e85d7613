package io.cardlane.acquirer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextTest {
  @ParameterizedTest
  @CsvSource({
    "Ana Lima, 20, Ana Lima",
    "Ana Lima, 4, Ana",
    "ab😀c, 3, ab",
    "ab😀c, 4, ab😀",
    "😀, 1, ''",
    "Jose\u0301 X, 4, Jos",
    "a👍🏽, 3, a",
    "a👩‍👩‍👧, 4, a",
    "🇧🇷🇵🇹, 6, 🇧🇷"
  })
  void aCutNeverSplitsWhatAReaderSeesAsOneCharacter(String text, int limit, String clipped) {
    assertThat(Text.clip(text, limit)).isEqualTo(clipped);
  }

  @Test
  void controlsAndHalfEmojiBecomeSpaces() {
    assertThat(Text.clip(" a\r\n\0b\uD83Dc\u00A0", 20)).isEqualTo("a b c");
  }

  @Test
  void aDefusedTokenStillFitsItsLimit() {
    assertThat(Text.clip("#vtex#token#1#number#", 21)).hasSize(21).doesNotContain("#vtex#");
  }

  @Test
  void plainTextKeepsTheLettersUnderAccents() {
    assertThat(Text.plain("São João & Cia. 😀", 30)).isEqualTo("Sao Joao Cia");
  }

  @Test
  void anEscapedIdStaysOneSegment() {
    assertThat(Text.escape("a/b?c=d #*")).isEqualTo("a%2Fb%3Fc%3Dd%20%23%2A");
  }
}
