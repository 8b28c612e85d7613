package io.cardlane.tools.init;

import com.fasterxml.jackson.databind.node.TextNode;
import com.samskivert.mustache.Mustache;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.mapping.MappingType;
import io.cardlane.model.PaymentMethod;
import io.cardlane.review.Suggestions;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.TextFile;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of a new deployment with one acquirer and one store, which lack only credentials. */
public final class Deployment {
  /** A credential, and the environment variable from which the settings read it. */
  public record Variable(String name, String help) {}

  private final String name;
  private final String choice;
  private final @Nullable String mapping;
  private final AdapterType type;
  private final Map<String, String> setUrls = new LinkedHashMap<>();
  private final List<String> standIns = new ArrayList<>();
  private final Acquirer acquirer;

  /**
   * @param choice one of {@link #choices}
   * @param urls in place of the adapter's defaults
   * @throws IllegalArgumentException with a message for the user, if a URL's name is not the
   *     adapter's
   */
  public Deployment(String name, String choice, boolean live, Map<String, String> urls) {
    this.name = name;
    this.choice = choice;
    Optional<AdapterType> adapterType =
        AdapterType.all().stream().filter(each -> each.name().equals(choice)).findFirst();
    if (adapterType.isPresent() && !choice.equals(MappingType.NAME)) {
      mapping = null;
      type = adapterType.get();
    } else {
      mapping = adapterType.isPresent() ? MappingType.example() : MappingType.shipped(choice);
      type = MappingType.parse("mapping.yaml", mapping);
    }
    Map<String, String> all = new LinkedHashMap<>(type.defaultUrls(live));
    urls.forEach(
        (key, url) -> {
          if (!all.containsKey(key)) {
            throw new IllegalArgumentException(
                "this adapter has no URL named '" + key + "'; " + Spelling.hint(key, all.keySet()));
          }
          setUrls.put(key, url);
        });
    all.forEach(
        (key, usual) -> {
          if (usual.isEmpty()
              && setUrls.putIfAbsent(key, "https://acquirer.example/" + key) == null) {
            standIns.add(key);
          }
        });
    all.putAll(setUrls);
    Adapter adapter = type.create(new AdapterType.Setup(live, all, type.defaultOptions()));
    this.acquirer = new Acquirer(prefix() + (live ? "-live" : "-test"), adapter, live);
  }

  /** The adapters, and the acquirers that come as mappings. */
  public static List<String> choices() {
    return Stream.concat(
            AdapterType.all().stream().map(AdapterType::name), MappingType.SHIPPED.stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** What the user must set before the first start. */
  public List<Variable> variables() {
    return acquirer.adapter().credentials().stream()
        .filter(Credentials.Field::required)
        .map(field -> new Variable(variable(field), field.help()))
        .toList();
  }

  /** The URLs that have no default and were not given, and so name a host that does not exist. */
  public List<String> standInUrls() {
    return standIns.stream().sorted().toList();
  }

  public List<String> prerequisites() {
    return type.prerequisites();
  }

  public boolean isMapped() {
    return mapping != null;
  }

  /** Whether its mapping is only an example, for the user to rewrite. */
  public boolean isExample() {
    return choice.equals(MappingType.NAME);
  }

  /** Each file's text, by its path in the deployment. */
  public Map<String, String> files() {
    Map<String, String> files = new LinkedHashMap<>();
    files.put("config/cardlane.yaml", FileSchema.SETTINGS.pointer() + settings());
    if (mapping != null) {
      files.put("config/mapping.yaml", FileSchema.MAPPING.pointer() + mapping);
      if (!isExample()) {
        files.put("config/mapping-tests/examples.yaml", MappingType.shippedCases(choice));
      }
    }
    files.put("config/secrets/.gitignore", "*\n");
    files.put("config/secrets/admin.token", token());
    files.put("config/secrets/store-one.token", token());
    files.put(
        "allowlist/allowlist.yaml",
        FileSchema.ALLOWLIST.pointer() + Suggestions.file(List.of(acquirer)));
    files.put("certs/README.md", TextFile.bundled(Deployment.class, "certs.md"));
    files.put("certs/.gitignore", "*\n!README.md\n!.gitignore\n");
    files.put("data/.gitignore", "*\n");
    for (FileSchema schema : FileSchema.values()) {
      files.put(schema.path(), schema.text());
    }
    return files;
  }

  private String settings() {
    Map<String, Object> values = new HashMap<>();
    values.put("name", quoted(name));
    values.put("acquirer", acquirer.name());
    values.put("adapter", type.name());
    values.put("environment", acquirer.live() ? "live" : "test");
    values.put("mapped", isMapped());
    values.put("anyUrlSet", !setUrls.isEmpty());
    values.put("urls", entries(type.defaultUrls(acquirer.live()), setUrls));
    values.put("options", entries(type.defaultOptions(), Map.of()));
    values.put("methods", methods());
    values.put(
        "credentials",
        acquirer.adapter().credentials().stream()
            .map(
                field ->
                    Map.of(
                        "key",
                        field.name(),
                        "reference",
                        "${" + variable(field) + "}",
                        "help",
                        field.help(),
                        "required",
                        field.required()))
            .toList());
    return Mustache.compiler()
        .escapeHTML(false)
        .compile(TextFile.bundled(Deployment.class, "cardlane.yaml.mustache"))
        .execute(values);
  }

  private static List<Map<String, Object>> entries(
      Map<String, String> defaults, Map<String, String> set) {
    return new TreeMap<>(defaults)
        .entrySet().stream()
            .map(
                entry ->
                    Map.<String, Object>of(
                        "key", entry.getKey(),
                        "value", quoted(set.getOrDefault(entry.getKey(), entry.getValue())),
                        "set", set.containsKey(entry.getKey())))
            .toList();
  }

  private String methods() {
    return acquirer.adapter().capabilities().methods().stream()
        .map(method -> method.kind() == PaymentMethod.Kind.CREDIT ? "cards" : method.name())
        .distinct()
        .collect(Collectors.joining(", "));
  }

  private String prefix() {
    return isExample() ? "acquirer" : choice;
  }

  private String variable(Credentials.Field field) {
    String words = field.name().replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_");
    String full = words.startsWith(prefix() + "_") ? words : prefix() + "_" + words;
    return full.replaceAll("\\W", "_").toUpperCase(Locale.ROOT);
  }

  /** A JSON string is a YAML string too. */
  private static String quoted(String text) {
    return TextNode.valueOf(text.replace("${", "$${")).toString();
  }

  private static String token() {
    byte[] bytes = new byte[24];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes) + "\n";
  }
}
