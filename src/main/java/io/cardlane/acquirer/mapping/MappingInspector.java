package io.cardlane.acquirer.mapping;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.yaml.Problem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Shows the commands that examine a mapping what is in it, and how it decides. */
public final class MappingInspector {
  /**
   * One thing that the mapping worked out. It may quote a reply or a secret, so serving makes none.
   *
   * @param place the file and line
   * @param key its path in the file, such as {@code refund.lookUp.where}
   * @param value as JSON, or the expression's own error
   */
  public record Evaluation(Kind kind, String place, String key, String source, String value) {
    public enum Kind {
      CALL,
      CONDITION,
      VALUE,
      ERROR
    }

    public boolean isOf(String lastKey) {
      return key.endsWith("." + lastKey);
    }
  }

  /** What every URL starts with {@linkplain #offline offline}. */
  public static final String OFFLINE_URL = "https://acquirer.example";

  private final Mapping mapping;
  private final AdapterType.Setup setup;

  MappingInspector(Mapping mapping, AdapterType.Setup setup) {
    this.mapping = mapping;
    this.setup = setup;
  }

  /** Empty for an adapter that is written in Java. */
  public static Optional<MappingInspector> of(Adapter adapter) {
    return adapter instanceof MappedAdapter mapped
        ? Optional.of(mapped.inspector())
        : Optional.empty();
  }

  /**
   * @throws io.cardlane.yaml.InvalidFileException listing the file's mistakes
   */
  public static MappingInspector parse(String fileName, String text) {
    Mapping mapping = (Mapping) MappingType.parse(fileName, text);
    return new MappingInspector(mapping, offlineSetup(mapping));
  }

  /** The warnings of these acquirers' mappings, each once. */
  public static List<Problem> warningsOf(List<Acquirer> acquirers) {
    return acquirers.stream()
        .flatMap(acquirer -> of(acquirer.adapter()).stream())
        .flatMap(each -> each.warnings().stream())
        .distinct()
        .toList();
  }

  /** The same adapter, which tells the listener of all that it works out. */
  public Adapter traced(Consumer<Evaluation> listener) {
    return new MappedAdapter(mapping, setup, Input.EMPTY.traced(listener), true);
  }

  /**
   * A traced adapter for saved replies, in the test environment.
   *
   * @param verifies false to believe a webhook whose signature was made with another key
   */
  public Adapter offline(Consumer<Evaluation> listener, boolean verifies) {
    return new MappedAdapter(
        mapping, offlineSetup(mapping), Input.EMPTY.traced(listener), verifies);
  }

  public String file() {
    return mapping.file;
  }

  /** Likely mistakes in a file that loads all the same. */
  public List<Problem> warnings() {
    return mapping.warnings;
  }

  public Capabilities capabilities() {
    return mapping.capabilities;
  }

  /** Where a top-level key stands; empty if the file lacks it. */
  public Optional<String> placeOf(String key) {
    return Optional.ofNullable(mapping.places.get(key));
  }

  /** The entries of {@code testCard}. */
  public Map<String, String> testCard() {
    return mapping.testCard;
  }

  private static AdapterType.Setup offlineSetup(Mapping mapping) {
    Map<String, String> urls = new HashMap<>(mapping.defaultUrls(false));
    urls.replaceAll((name, url) -> OFFLINE_URL);
    return new AdapterType.Setup(false, urls, Map.of());
  }
}
