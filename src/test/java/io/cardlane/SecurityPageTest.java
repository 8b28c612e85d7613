package io.cardlane;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SecurityPageTest {
  private static final Pattern CITED_TEST = Pattern.compile("(\\w+(?:Test|Suite|Contract))#(\\w+)");

  @Test
  void everyTestThatThePageCitesExists() throws IOException {
    Map<String, String> byClass = new HashMap<>();
    try (Stream<Path> files = Files.walk(Path.of("src/test/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        byClass.merge(
            file.getFileName().toString().replace(".java", ""),
            Files.readString(file),
            String::concat);
      }
    }

    assertThat(CITED_TEST.matcher(Files.readString(Path.of("docs/security.md"))).results())
        .isNotEmpty()
        .filteredOn(
            cited -> !byClass.getOrDefault(cited.group(1), "").contains(" " + cited.group(2) + "("))
        .map(cited -> cited.group())
        .as("tests that docs/security.md cites and that do not exist")
        .isEmpty();
  }
}
