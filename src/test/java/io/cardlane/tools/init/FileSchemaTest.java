package io.cardlane.tools.init;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import io.cardlane.acquirer.mapping.MappingType;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.cli.Run;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** A reader that meets a stray key or value says what it takes there, and the schema must agree. */
class FileSchemaTest {
  private static final String STRAY = "qqqqq";
  private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

  @TempDir Path folder;

  /**
   * @param file makes a whole file that has a given value at this place
   */
  private record Place(String path, JsonNode schema, UnaryOperator<JsonNode> file) {}

  @ParameterizedTest
  @EnumSource
  void itHasTheReadersKeysChoicesAndRangesAtEveryPlace(FileSchema kind) throws IOException {
    JsonNode root = WireResponse.parse(kind.text());
    List<Place> places = new ArrayList<>();
    walk(root, new Place("", root, UnaryOperator.identity()), places);
    SoftAssertions softly = new SoftAssertions();

    for (Place place : places) {
      JsonNode schema = place.schema();
      if (schema.has("properties")) {
        String said = problems(kind, place.file().apply(least(schema).put(STRAY, 1)));
        softly
            .assertThat(listed(said, "unknown key '" + STRAY + "'.*use one of: (.*)"))
            .as(place.path())
            .containsExactlyInAnyOrderElementsOf(schema.get("properties")::fieldNames);
      } else if (schema.at("/anyOf/0").has("enum")) {
        String said = problems(kind, place.file().apply(TextNode.valueOf(STRAY)));
        softly
            .assertThat(listed(said, Pattern.quote(place.path()) + " must be one of: (.*)"))
            .as(place.path())
            .containsExactlyInAnyOrderElementsOf(
                schema.at("/anyOf/0/enum").valueStream().map(JsonNode::asText).toList());
      } else if (schema.has("maximum")) {
        softly
            .assertThat(problems(kind, place.file().apply(IntNode.valueOf(-1))).lines())
            .filteredOn(line -> line.contains(place.path() + " must"))
            .as(place.path())
            .singleElement()
            .asString()
            .contains("from " + schema.get("minimum") + " to " + schema.get("maximum"));
      }
    }

    softly.assertAll();
    assertThat(places).hasSizeGreaterThan(20);
  }

  static List<String> choices() {
    return Deployment.choices();
  }

  @ParameterizedTest
  @MethodSource("choices")
  void eachFileOfInitPointsToASchemaThatItFits(String choice) throws IOException {
    Run.of("init", folder, "--acquirer", choice);

    for (String name : List.of("config/cardlane", "config/mapping", "allowlist/allowlist")) {
      Path file = folder.resolve(name + ".yaml");
      if (Files.exists(file) || !name.endsWith("mapping")) {
        String text = Files.readString(file);
        Path schema = file.resolveSibling(FileSchema.pointerIn(text).strip().split("=", 2)[1]);
        assertThat(violations(Files.readString(schema), text)).as(name).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "settings, config/cardlane.yaml",
    "settings, deploy/cardlane.yaml",
    "allowlist, allowlist/vtex.yaml",
    "allowlist, allowlist/rede-test.yaml",
    "mapping, docs/examples/rede.yaml",
    "mapping, docs/examples/form-api.yaml"
  })
  void ourOwnFilesFitWhatTheCommandPrints(String kind, Path file) {
    assertThat(violations(Run.of("schema", kind).out(), TextFile.read(file))).isEmpty();
  }

  @Test
  void anEditorIsToldOfAMisspeltKeyAndAWrongChoice() {
    String mapping =
        MappingType.example().replace("  where:", "  were:").replace("units: minor", "units: cent");

    assertThat(violations(FileSchema.MAPPING.text(), mapping).toString())
        .contains("$.lookUp: property 'were'", "$.totals.read.units");
  }

  private static void walk(JsonNode root, Place place, List<Place> found) {
    JsonNode schema = resolved(root, place.schema());
    String path = place.path();
    if (path.contains("then.then")) {
      return;
    }
    found.add(new Place(path, schema, place.file()));
    List<Map.Entry<String, JsonNode>> children =
        new ArrayList<>(schema.path("properties").properties());
    if (schema.path("additionalProperties").isObject()) {
      // A name that fits wherever the user chooses one, even among currencies.
      children.add(Map.entry("ISK", schema.get("additionalProperties")));
    }
    for (Map.Entry<String, JsonNode> child : children) {
      String key = child.getKey();
      UnaryOperator<JsonNode> file = value -> place.file().apply(least(schema).set(key, value));
      walk(root, new Place(path.isEmpty() ? key : path + "." + key, child.getValue(), file), found);
    }
    if (schema.has("items")) {
      UnaryOperator<JsonNode> file = value -> place.file().apply(JSON.arrayNode().add(value));
      walk(root, new Place(path + "[0]", schema.get("items"), file), found);
    }
  }

  /** Of a value that may be one thing or a list of them, or a map or its short form, the map. */
  private static JsonNode resolved(JsonNode root, JsonNode schema) {
    if (schema.has("$ref")) {
      return resolved(root, root.at(schema.get("$ref").asText().substring(1)));
    }
    if (schema.has("if")) {
      boolean forMaps = schema.at("/if/type").asText().equals("object");
      return resolved(root, schema.get(forMaps ? "then" : "else"));
    }
    return schema.has("allOf") ? resolved(root, schema.at("/allOf/0")) : schema;
  }

  /** A map with just its required keys, so that the reader goes on to the others. */
  private static ObjectNode least(JsonNode schema) {
    ObjectNode map = JSON.objectNode();
    Stream.of(schema.path("required"), schema.at("/oneOf/0/required"))
        .flatMap(JsonNode::valueStream)
        .map(JsonNode::asText)
        .forEach(
            key ->
                map.put(
                    key, Map.of("request", "POST /a", "adapter", "rede").getOrDefault(key, "1")));
    return map;
  }

  private String problems(FileSchema kind, JsonNode file) throws IOException {
    Path written = Files.writeString(folder.resolve("file.yaml"), file.toString());
    try {
      switch (kind) {
        case SETTINGS -> Settings.read(written, Secrets.ALL, Map.of());
        case MAPPING -> MappingType.parse("file.yaml", file.toString());
        case ALLOWLIST -> PolicyFiles.in(folder).read().whole();
      }
      return "";
    } catch (InvalidFileException refused) {
      return refused.getMessage();
    }
  }

  private static List<String> listed(String said, String pattern) {
    return Pattern.compile(pattern)
        .matcher(said)
        .results()
        .flatMap(found -> Stream.of(found.group(1).split(", ")))
        .distinct()
        .toList();
  }

  private static Set<ValidationMessage> violations(String schema, String yaml) {
    return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
        .getSchema(schema)
        .validate(YamlFile.parse("file.yaml", yaml).root().json());
  }
}
