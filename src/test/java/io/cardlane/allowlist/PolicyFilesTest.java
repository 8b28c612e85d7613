package io.cardlane.allowlist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.yaml.InvalidFileException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyFilesTest {
  private static final String CLEAN =
      """
      version: 1
      allow:
        - id: charge
          lane: secure
          url: https://api.acquirer.example/v1/charges
          methods: [GET, POST]
          reason: Autorização
          reviewedOn: 2026-11-30
      """;

  @TempDir Path folder;

  private Policy read(String text) throws IOException {
    Files.writeString(folder.resolve("a.yaml"), text);
    return PolicyFiles.in(folder).enforceable();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileSavedOnWindowsIsTheSamePolicy(String charset) throws IOException {
    String digest = read(CLEAN).digest();
    Files.writeString(
        folder.resolve("a.yaml"), "\uFEFF" + CLEAN.replace("\n", "\r\n"), Charset.forName(charset));

    assertThat(PolicyFiles.in(folder).enforceable().digest()).isEqualTo(digest);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [GET, POST]              | [post, get]             | true
      [GET, POST]              | GET, POST               | true
      secure                   | Secure                  | true
      api.acquirer.example/v1  | API.acquirer.example:443/v1 | true
      2026-11-30               | 30/11/2026              | true
      version: 1               | version: "1" # reviewed | true
      ção                      | c\u0327a\u0303o\u00a0   | true
      2026-11-30               | 2026-11-29              | false
      [GET, POST]              | [POST]                  | false
      """)
  void theDigestFollowsMeaningAndNotSpelling(String from, String to, boolean same)
      throws IOException {
    assertThat(read(CLEAN.replace(from, to)).digest().equals(read(CLEAN).digest())).isEqualTo(same);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      version: 1           | version: 2                  | 1 | must be 1
      allow:               | alow:                       | 2 | did you mean 'allow'
      lane: secure         | lane: safe                  | 4 | proxy, secure, direct, callback
      lane: secure         | owner: x                    | 3 | lane is missing
      https://             | http://                     | 5 | only for this machine
      /v1/charges          | /v1/charges?x=1             | 5 | query is never matched
      /v1/charges          | /**/charges                 | 5 | ** the last one
      /v1/charges          | /v1/ch*                     | 5 | whole segment
      /v1/charges          | /v1/{id}                    | 5 | write * for
      /v1/charges          | /v1/../v2                   | 5 | dot segment
      api.acquirer.example | ${HOST}                     | 5 | write the URL out
      api.acquirer.example | api.*.example               | 5 | leading *.
      api.acquirer.example | *.0.0.1                     | 5 | numeric
      api.acquirer.example | \u0430pi.acquirer.example   | 5 | xn--
      api.acquirer.example | *.com.br                    | 3 | public suffix
      api.acquirer.example | *.herokuapp.com             | 3 | shared hosting
      api.acquirer.example | *.compute.amazonaws.com     | 3 | shared hosting
      [GET, POST]          | []                          | 6 | empty list
      [GET, POST]          | [GET, PSOT]                 | 6 | must be one of
      reason: Autorização  | addresses: [10.0.0.1/8]     | 7 | write 10.0.0.0/8
      reason: Autorização  | addresses: [localhost]      | 7 | an address or a range
      reason: Autorização  | addresses: []               | 7 | empty list
      reason: Autorização  | addresses: [0.0.0.0/0]      | 3 | metadata
      reason: Autorização  | addresses: ["::/0"]         | 3 | metadata
      2026-11-30           | 01/02/2026                  | 8 | year first
      """)
  void aMistakeNamesTheFileTheLineAndTheFix(String from, String to, int line, String fix) {
    assertThatThrownBy(() -> read(CLEAN.replace(from, to)))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContaining("a.yaml:" + line + ": ")
        .hasMessageContaining(fix);
  }

  @Test
  void onlyVisibleYamlFilesDirectlyInTheFolderCount() throws IOException {
    Files.writeString(folder.resolve("b.YML"), CLEAN.replace("id: charge", "id: other"));
    Files.writeString(folder.resolve("c.yaml"), "# all commented out\n");
    for (String ignored : List.of("README.md", "a.yaml.bak", "._a.yaml")) {
      Files.writeString(folder.resolve(ignored), "[");
    }
    Files.writeString(Files.createDirectory(folder.resolve("old.yaml")).resolve("a.yaml"), "[");

    assertThat(read(CLEAN).entries()).extracting(Entry::id).containsExactly("charge", "other");
  }

  @Test
  void mistakesInSeveralFilesAreListedAtOnce() throws IOException {
    Files.writeString(folder.resolve("b.yaml"), CLEAN);
    Files.writeString(folder.resolve("c.yaml"), "");

    assertThatThrownBy(() -> read(CLEAN))
        .hasMessageContaining("b.yaml:3: the id 'charge' is also at")
        .hasMessageContaining("c.yaml: is empty");
  }
}
