package io.cardlane.config;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.mapping.MappingType;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlNode;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Reads {@code acquirers}, and makes each one's adapter. */
final class AcquirersSection {
  private enum Environment {
    TEST,
    LIVE
  }

  private final Map<String, AdapterType> types = new TreeMap<>();
  private final Map<String, Acquirer> acquirers = new LinkedHashMap<>();
  private final Set<String> declared;
  private final Path folder;

  AcquirersSection(YamlNode section, Path folder, List<AdapterType> added) {
    this.folder = folder;
    this.declared = section.required("add one, with its adapter and environment").map().keySet();
    if (section.isMap() && declared.isEmpty()) {
      section.reject("is empty; add one, with its adapter and environment");
    }
    AdapterType.all().forEach(type -> types.put(type.name(), type));
    added.forEach(type -> types.put(type.name().toLowerCase(Locale.ROOT), type));
    section
        .map()
        .forEach(
            (name, node) -> read(name, node).ifPresent(acquirer -> acquirers.put(name, acquirer)));
  }

  List<Acquirer> all() {
    return List.copyOf(acquirers.values());
  }

  boolean allRead() {
    return acquirers.size() == declared.size();
  }

  /** The acquirer that a route names. One whose own entry is wrong is not reported again. */
  Optional<Acquirer> named(YamlNode node) {
    Optional<String> name = Values.requiredText(node, "name an entry of acquirers");
    if (name.isPresent() && !declared.isEmpty() && !declared.contains(name.get())) {
      node.reject(
          "names '"
              + name.get()
              + "', which is not under acquirers; "
              + Spelling.hint(name.get(), declared));
    }
    return name.map(acquirers::get);
  }

  private Optional<Acquirer> read(String name, YamlNode node) {
    Values.checkName(name, node);
    node.keys(
        "adapter",
        "environment",
        "mapping",
        "urls",
        "options",
        "clientCertificate",
        "webhookSources");
    boolean live =
        node.get("environment")
            .required("add it: test or live")
            .choice(Environment.class)
            .equals(Optional.of(Environment.LIVE));
    return type(node.get("adapter"))
        .flatMap(type -> mapped(type, node.get("mapping")))
        .flatMap(type -> adapter(type, live, node))
        .map(adapter -> new Acquirer(name, adapter, live));
  }

  private Optional<AdapterType> type(YamlNode node) {
    Optional<String> name =
        Values.requiredText(node, "add one of: " + String.join(", ", types.keySet()));
    Optional<AdapterType> type = name.map(text -> types.get(text.toLowerCase(Locale.ROOT)));
    if (name.isPresent() && type.isEmpty()) {
      node.reject(
          "names '"
              + name.get()
              + "', which is no adapter; "
              + (MappingType.SHIPPED.contains(name.get().toLowerCase(Locale.ROOT))
                  ? "it is a mapping, which 'cardlane init DIR --acquirer "
                      + name.get()
                      + "' writes"
                  : Spelling.hint(name.get(), types.keySet())));
    }
    return type;
  }

  private Optional<AdapterType> mapped(AdapterType type, YamlNode file) {
    if (!(type instanceof MappingType)) {
      if (file.isPresent()) {
        file.reject(
            "is not read by the " + type.name() + " adapter; remove it, or use adapter: mapping");
      }
      return Optional.of(type);
    }
    try {
      return Values.path(file.required("name the file that describes this API"), folder)
          .map(path -> MappingType.parse(path.toString(), TextFile.read(path)));
    } catch (InvalidFileException e) {
      file.reject(e);
      return Optional.empty();
    }
  }

  private Optional<Adapter> adapter(AdapterType type, boolean live, YamlNode node) {
    Map<String, String> urls = new LinkedHashMap<>(type.defaultUrls(live));
    YamlNode givenUrls = node.get("urls").keys(urls.keySet());
    urls.replaceAll(
        (key, usual) -> {
          YamlNode url =
              usual.isEmpty()
                  ? givenUrls.get(key).required("this adapter has no default for it")
                  : givenUrls.get(key);
          String chosen =
              url.as(Values::baseUrl).orElse(usual.isEmpty() ? "https://unset.invalid" : usual);
          if (!live
              && Stream.concat(Stream.of(type), types.values().stream())
                  .anyMatch(known -> LiveUrls.include(known, chosen))) {
            node.get("environment")
                .reject(
                    "is test, but the "
                        + key
                        + " URL is a live one, where test payments must not go; correct the URL, or write live");
          }
          return chosen;
        });
    Map<String, String> options = new LinkedHashMap<>(type.defaultOptions());
    YamlNode givenOptions = node.get("options").keys(options.keySet());
    options.replaceAll((key, usual) -> Values.text(givenOptions.get(key)).orElse(usual));
    return Values.build(
        givenOptions.isPresent() ? givenOptions : node,
        () -> type.create(new AdapterType.Setup(live, urls, options)));
  }
}
