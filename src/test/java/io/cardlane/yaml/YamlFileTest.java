package io.cardlane.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class YamlFileTest {
  @TempDir Path folder;

  private static YamlFile parse(String text) {
    return YamlFile.parse("f.yaml", text);
  }

  @Test
  void scalarsKeepTheirSpelling() {
    YamlNode root = parse("a: 0012\nb: no\nc: 1e3\nd: 1:30\ne: 1.10\nf: 2026-01-02").root();

    assertThat(root.map().values())
        .map(node -> node.text().orElseThrow())
        .containsExactly("0012", "no", "1e3", "1:30", "1.10", "2026-01-02");
  }

  @Test
  void everyMistakeIsListedWithItsLineAndFix() {
    YamlFile file = parse("server:\n  prot: 1\n  port: high\n  port: 2\nwait: 12\n");
    file.root().get("server").keys("host", "port").get("port").integer(0, 9);
    file.root().get("server").get("host").required();
    file.root().get("wait").duration();

    assertThatThrownBy(file::check)
        .hasMessage(
            """
        f.yaml:1: server.host is missing; add it
        f.yaml:2: unknown key 'prot' in server; did you mean 'port'?
        f.yaml:3: server.port must be a whole number from 0 to 9, in digits alone
        f.yaml:4: repeated key 'port', first on line 3; keep one
        f.yaml:5: wait must be a duration with its unit, such as 500ms, 12s, 2m, 1h or 4d""");
  }

  @Test
  void aSectionOfTheWrongShapeIsReportedOnceAndNotForEachKeyItLacks() {
    YamlFile file = parse("server: 8080");
    file.root().get("server").get("host").required();
    file.root().get("server").get("tls").get("key").required();

    assertThat(file.problems())
        .singleElement()
        .asString()
        .contains("server must hold 'key: value' lines");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16LE,false",
    "UTF-16BE,true",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "UTF-32LE,false",
    "UTF-32BE,true",
    "UTF-32BE,false",
    "windows-1252,false"
  })
  void aFileReadsTheSameHoweverItWasSaved(String charset, boolean byteOrderMark)
      throws IOException {
    String text = (byteOrderMark ? "\uFEFF" : "") + "a: 1\r\nname: Ação\r\n";
    Path file = Files.write(folder.resolve("f.yaml"), text.getBytes(Charset.forName(charset)));

    YamlNode root = YamlFile.read(file).root();

    assertThat(root.json()).hasToString("{\"a\":1,\"name\":\"Ação\"}");
    assertThat(root.get("name").line()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "key: *hunter2",
        "key: @hunter2",
        "key: \"hunter2",
        "key: \"\\hunter2\"",
        "key: hunter2: x",
        "key:hunter2\nz: 1",
        "key: !hunter2",
        "key: !hunter2!x y",
        "key: !!hunter2 y",
        "key: [hunter2",
        "key: {a:hunter2}",
        "key: {a=hunter2}",
        "\tkey: hunter2",
        "key: hunter2\u0007",
        "key: |hunter2"
      })
  void aSyntaxErrorNamesTheLineAndNeverQuotesIt(String line) {
    assertThatThrownBy(
            () -> {
              YamlFile file = parse("a: 1\n" + line + "\n");
              if (file.root().get("key").isMap()) {
                file.root().get("key").keys("b");
              }
              file.check();
            })
        .isInstanceOf(InvalidFileException.class)
        .hasMessageStartingWith("f.yaml:2: ")
        .hasMessageNotContaining("unter2")
        .hasNoCause();
  }

  @Test
  void anotherCodePageOrDamagedUtf8IsRefusedRatherThanMisread() {
    byte[] damaged = "a: ação ?".getBytes(UTF_8);
    damaged[damaged.length - 1] = (byte) 0xE9;

    for (byte[] bytes : List.of(damaged, "a: Оплата".getBytes(Charset.forName("windows-1251")))) {
      assertThatThrownBy(() -> TextFile.decode("f.yaml", bytes))
          .hasMessageContaining("save it as UTF-8");
    }
  }

  @Test
  void noBreakSpacesInTheLayoutReadAsSpaces() {
    assertThat(parse("a:\n__-_b:_c".replace('_', (char) 0xA0)).root().json())
        .hasToString("{\"a\":[{\"b\":\"c\"}]}");
  }

  @Test
  void anUnquotedVariableInsideBracesGetsItsOwnAdvice() {
    assertThatThrownBy(() -> parse("a: {b: ${X}}"))
        .hasMessageContaining("write \"${NAME}\" with quotes");
  }

  @Test
  void soDoesAPastedMarkdownFence() {
    assertThatThrownBy(() -> parse("```yaml\na: 1\n```"))
        .hasMessageContaining("remove the ``` lines");
  }

  @Test
  void mergedKeysYieldToTheMapsOwn() {
    YamlFile file = parse("base: &b {x: 1, y: 2}\nmine:\n  <<: *b\n  y: 3");

    assertThat(file.root().get("mine").keys("x", "y").json()).hasToString("{\"x\":1,\"y\":3}");
    assertThat(file.problems()).isEmpty();
  }

  @Test
  void jsonMayBeIndentedWithTabsAndKeepsItsTypes() {
    assertThat(parse("{\n\t\"a\": [5, \"5\", true, null, 1.50]\n}").root().json())
        .hasToString("{\"a\":[5,\"5\",true,null,1.50]}");
  }

  @Test
  void filesPastTheLimitsAreRefused() throws IOException {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    IntStream.range(1, 40)
        .forEach(i -> bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1)));
    Path large = Files.write(folder.resolve("large.yaml"), new byte[TextFile.MAX_BYTES + 1]);

    assertThatThrownBy(() -> parse(bomb.toString())).hasMessageContaining("1,000,000 values");
    assertThatThrownBy(() -> parse("[".repeat(5000))).hasMessageContaining("64 levels");
    assertThatThrownBy(() -> parse("a: &a [*a]")).hasMessageContaining("refers to itself");
    assertThatThrownBy(() -> parse("a: " + "x".repeat(300_000))).hasMessageContaining("256 KiB");
    assertThatThrownBy(() -> YamlFile.read(large)).hasMessageContaining("8 MiB");
  }

  @Test
  void whatIsNotATextFileIsNamedAsSuch() throws IOException {
    Path binary = Files.write(folder.resolve("b"), new byte[] {'P', 'K', 3, 4, 0, (byte) 0x81});

    assertThatThrownBy(() -> YamlFile.read(binary)).hasMessageContaining("save it as UTF-8");
    assertThatThrownBy(() -> YamlFile.read(folder)).hasMessageContaining("is a folder");
    assertThatThrownBy(() -> YamlFile.read(folder.resolve("none")))
        .hasMessageEndingWith("no such file");
  }
}
