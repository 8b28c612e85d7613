package io.cardlane.acquirer.mapping;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import java.util.List;
import java.util.Map;

/** Registers {@code adapter: mapping}. The file that the settings name makes the real type. */
public final class MappingType implements AdapterType {
  public static final String NAME = "mapping";

  /** The acquirers whose mappings are in the jar. */
  public static final List<String> SHIPPED = List.of("checkout", "mercadopago", "pagarme");

  @Override
  public String name() {
    return NAME;
  }

  /** A commented mapping file to start from. */
  public static String example() {
    return TextFile.bundled(MappingType.class, "example.yaml");
  }

  /** The mapping file of one of {@link #SHIPPED}. */
  public static String shipped(String acquirer) {
    return TextFile.bundled(MappingType.class, acquirer + ".yaml");
  }

  /** Its saved replies and webhooks. */
  public static String shippedCases(String acquirer) {
    return TextFile.bundled(MappingType.class, acquirer + "-tests/examples.yaml");
  }

  /**
   * The type that a mapping file describes.
   *
   * @throws io.cardlane.yaml.InvalidFileException listing the file's mistakes
   */
  public static AdapterType parse(String fileName, String text) {
    YamlFile file = YamlFile.parse(fileName, text);
    Mapping mapping = new Mapping(file.root(), text);
    file.check();
    mapping.warnings.addAll(MappingLint.warnings(file.root(), mapping));
    return mapping;
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Map.of();
  }

  @Override
  public Adapter create(Setup setup) {
    throw new IllegalArgumentException("needs 'mapping: FILE', the file that describes the API");
  }
}
