package io.cardlane.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.review.Coverage;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.YamlFile;
import io.cardlane.yaml.YamlNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps docs/settings.md and the shipped settings files in step with the code. */
class SettingsReferenceTest {
  private static final String STRANGER = "zzzzzzzzzzzzzzzzzzzz";
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
  private static final Pattern CODE = Pattern.compile("`([^`]+)`");

  /** Maps whose keys the user or an adapter chooses. */
  private static final Pattern FREE =
      Pattern.compile(".*\\.(urls|credentials)|acquirers\\.NAME\\.options");

  private static final Map<String, String> NAMED =
      Map.of("acquirers", "NAME", "merchants", "NAME", "delays", "METHOD");

  @TempDir Path folder;

  private static String manual() throws IOException {
    return Files.readString(Path.of("docs/settings.md"));
  }

  private static String example() throws IOException {
    return manual().split("```yaml\n")[1].split("```")[0];
  }

  /** A value that passes as a token, a password and a store key. */
  static Map<String, String> everyVariable(String text) {
    Map<String, String> environment = new HashMap<>();
    VARIABLE
        .matcher(text)
        .results()
        .forEach(found -> environment.put(found.group(1), "A".repeat(43) + "="));
    environment.put("CARDLANE_PUBLIC_URL", "https://pay.acme.example");
    return environment;
  }

  private Settings read(String text) {
    try {
      return Settings.read(
          Files.writeString(folder.resolve("c.yaml"), text), Secrets.ALL, everyVariable(text));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The cells of each row of the tables of keys. */
  private static Stream<String[]> rows() throws IOException {
    return manual()
        .split("\n## Keys\n")[1]
        .lines()
        .filter(line -> line.matches("\\| (\\*\\*)?`.*"))
        .map(line -> line.split("\\|"));
  }

  @Test
  void theReferenceListsExactlyTheKeysThatAreRead() throws IOException {
    ObjectNode root = (ObjectNode) YamlFile.parse("example", example()).root().json();
    Set<String> read = new TreeSet<>();
    read(root.toString());
    collectKeys(root, root, "", read);

    Set<String> leaves = new TreeSet<>(read);
    leaves.removeIf(
        key ->
            read.stream()
                .anyMatch(other -> other.startsWith(key + ".") || other.startsWith(key + "[")));
    assertThat(rows().flatMap(row -> CODE.matcher(row[1]).results()).map(found -> found.group(1)))
        .containsExactlyInAnyOrderElementsOf(leaves);
  }

  /**
   * Plants an unknown key in each map of the example, and reads the valid ones from the message.
   */
  private void collectKeys(ObjectNode root, JsonNode node, String path, Set<String> keys) {
    if (node.isArray()) {
      node.forEach(item -> collectKeys(root, item, path + "[]", keys));
    } else if (node instanceof ObjectNode map && NAMED.containsKey(path)) {
      map.forEach(item -> collectKeys(root, item, path + "." + NAMED.get(path), keys));
    } else if (node instanceof ObjectNode map && !FREE.matcher(path).matches()) {
      String prefix = path.isEmpty() ? "" : path + ".";
      String message =
          assertThrows(
                  InvalidFileException.class,
                  () -> {
                    map.put(STRANGER, 1);
                    read(root.toString());
                  })
              .getMessage();
      map.remove(STRANGER);
      Stream.of(message.split("use one of: ")[1].split(", "))
          .forEach(key -> keys.add(prefix + key));
      List.copyOf(map.properties())
          .forEach(entry -> collectKeys(root, entry.getValue(), prefix + entry.getKey(), keys));
    }
  }

  @Test
  void writingEveryDocumentedDefaultChangesNothing() throws IOException {
    ObjectNode settings = (ObjectNode) YamlFile.parse("example", example()).root().json();
    settings.retain("name", "publicUrl", "acquirers", "merchants", "outboundProxy");
    Settings implied = read(settings.toString());
    List<String[]> defaults =
        rows()
            .filter(
                row ->
                    row[1].matches(" `[a-z][\\w.]*` ")
                        && !row[1].contains("METHOD")
                        && row[2].matches(" `.*` "))
            .toList();
    for (String[] row : defaults) {
      String pointer = "/" + row[1].replaceAll("[ `]", "").replace('.', '/');
      int last = pointer.lastIndexOf('/');
      (last == 0 ? settings : settings.withObject(pointer.substring(0, last)))
          .put(pointer.substring(last + 1), row[2].replaceAll("[ `]", ""));
    }

    assertThat(defaults).hasSizeGreaterThan(25);
    assertThat(read(settings.toString()))
        .usingRecursiveComparison()
        .ignoringFields("acquirers", "merchants", "server.trustedProxies", "server.webhookSources")
        .withEqualsForType(Path::equals, Path.class)
        .isEqualTo(implied);
  }

  @ParameterizedTest
  @ValueSource(strings = {"config/cardlane.yaml", "deploy/cardlane.yaml"})
  void theShippedAllowlistCoversTheShippedSettings(String name) throws IOException {
    Settings settings =
        Settings.read(Path.of(name), Secrets.ALL, everyVariable(Files.readString(Path.of(name))));

    assertThat(
            new Coverage(PolicyFiles.in(settings.allowlist()).enforceable(), settings.acquirers())
                .gaps())
        .isEmpty();
  }

  @Test
  void theComposeFilePassesEveryVariableThatItsSettingsRead() throws IOException {
    YamlNode service =
        YamlFile.read(Path.of("deploy/compose.yaml")).root().get("services").get("cardlane");

    assertThat(
            Pattern.compile("\\$\\{(\\w+)")
                .matcher(Files.readString(Path.of("deploy/cardlane.yaml")))
                .results()
                .map(found -> found.group(1)))
        .containsExactlyInAnyOrderElementsOf(service.get("environment").map().keySet());
  }
}
