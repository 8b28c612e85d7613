package io.cardlane.yaml;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.Node;

/**
 * One YAML or JSON file and the mistakes found in it so far. Read all of it through {@link #root},
 * then call {@link #check}, so that the user sees every mistake at once.
 */
public final class YamlFile {
  /** Rewrites each value as it is read. */
  @FunctionalInterface
  public interface Expander {
    /**
     * @return null to have the value read as absent
     * @throws IllegalArgumentException with a message that follows the path
     */
    @Nullable String expand(String path, String value);
  }

  private final String name;
  private final Expander expander;
  private final Set<Problem> problems = new LinkedHashSet<>();
  private @Nullable Node root;

  private YamlFile(String name, Expander expander) {
    this.name = name;
    this.expander = expander;
  }

  /**
   * @throws InvalidFileException if the file cannot be read or is not YAML
   */
  public static YamlFile read(Path file) {
    return parse(file.toString(), TextFile.read(file));
  }

  /**
   * @throws InvalidFileException if the text is not YAML
   */
  public static YamlFile parse(String name, String text) {
    return parse(name, text, (path, value) -> value);
  }

  public static YamlFile parse(String name, String text, Expander expander) {
    YamlFile file = new YamlFile(name, expander);
    file.root = Syntax.compose(file, text);
    return file;
  }

  public String name() {
    return name;
  }

  public YamlNode root() {
    return new YamlNode(this, root, "", root == null ? 1 : Syntax.lineOf(root), false);
  }

  public void report(int line, String message) {
    problems.add(new Problem(name, line, message));
  }

  void report(List<Problem> others) {
    problems.addAll(others);
  }

  /** In the order of their lines. */
  public List<Problem> problems() {
    return problems.stream()
        .sorted(Comparator.comparing(Problem::file).thenComparingInt(Problem::line))
        .toList();
  }

  /**
   * @throws InvalidFileException if any mistake was found
   */
  public void check() {
    if (!problems.isEmpty()) {
      throw new InvalidFileException(problems());
    }
  }

  @Nullable String expand(String path, String value) {
    return expander.expand(path, value);
  }
}
