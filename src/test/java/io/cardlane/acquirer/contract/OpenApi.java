package io.cardlane.acquirer.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Checks requests against a vendor's OpenAPI file, and refuses fields that it does not define. */
final class OpenApi {
  private static final JsonSchemaFactory SCHEMAS =
      JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);

  private final JsonNode document;

  OpenApi(String file) throws IOException {
    document = Json.parse(Files.readString(Path.of(System.getProperty("specs"), file)));
    tighten(document, false);
  }

  List<String> faults(String method, String target, String contentType, JsonNode body) {
    String[] parts = target.split("\\?", 2);
    // Of the templates that fit, the one with the fewest parameters is meant.
    String template =
        document
            .path("paths")
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(path -> parts[0].matches(path.replaceAll("\\{\\w+}", "[^/]+")))
            .min(Comparator.comparing(path -> path.contains("{")))
            .orElse("");
    JsonNode item = document.path("paths").path(template);
    JsonNode operation = item.path(method.toLowerCase(Locale.ROOT));
    if (operation.isMissingNode()) {
      return List.of("no operation " + method + " " + parts[0]);
    }
    List<String> faults = new ArrayList<>();
    ObjectNode given = (ObjectNode) Json.form(parts.length > 1 ? parts[1] : "");
    String[] names = template.split("/");
    for (int i = 0; i < names.length; i++) {
      if (names[i].startsWith("{")) {
        given.put(
            names[i].substring(1, names[i].length() - 1),
            URLDecoder.decode(parts[0].split("/")[i], UTF_8));
      }
    }
    ObjectNode parameters = JsonNodeFactory.instance.objectNode();
    Stream.concat(item.path("parameters").valueStream(), operation.path("parameters").valueStream())
        .map(this::resolved)
        .forEach(
            parameter ->
                parameters
                    .withObjectProperty("properties")
                    .set(parameter.path("name").asText(), parameter.path("schema")));
    faults.addAll(check(parameters, given, true));
    JsonNode content = resolved(operation.path("requestBody")).path("content");
    if (content.has(contentType)) {
      faults.addAll(
          check(
              content.path(contentType).path("schema"), body, contentType.contains("urlencoded")));
    } else if (!body.isMissingNode() || !method.equals("GET")) {
      faults.add("no body of type " + contentType);
    }
    return faults;
  }

  private List<String> check(JsonNode schema, JsonNode value, boolean allText) {
    ObjectNode root = JsonNodeFactory.instance.objectNode().put("unevaluatedProperties", false);
    root.putArray("allOf").add(schema);
    root.set("components", document.path("components"));
    SchemaValidatorsConfig config =
        SchemaValidatorsConfig.builder().typeLoose(allText).preloadJsonSchema(false).build();
    return SCHEMAS.getSchema(root, config).validate(value).stream().map(Object::toString).toList();
  }

  private JsonNode resolved(JsonNode node) {
    return node.has("$ref") ? document.at(node.path("$ref").asText().substring(1)) : node;
  }

  /** Anchors patterns and closes objects, except in a file that composes them from parts. */
  private void tighten(JsonNode node, boolean isPropertyList) {
    if (node instanceof ObjectNode schema && !isPropertyList) {
      if (schema.path("pattern").isTextual()) {
        schema.put("pattern", "^(?:" + schema.path("pattern").asText() + ")$");
      }
      if (schema.has("properties")
          && !schema.has("additionalProperties")
          && !document.at("/components/schemas").has("CobBase")) {
        schema.put("additionalProperties", false);
      }
    }
    if (node.isArray()) {
      node.forEach(child -> tighten(child, false));
    }
    node.properties()
        .forEach(
            field ->
                tighten(field.getValue(), !isPropertyList && field.getKey().equals("properties")));
  }
}
