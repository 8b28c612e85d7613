package io.cardlane.yaml;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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

  public static final int MAX_PROBLEMS = 1000;
  private static final int BYTES_PER_VALUE = 128;

  private final String name;
  private final Expander expander;
  private final Set<Problem> problems = new LinkedHashSet<>();
  private @Nullable HeapReserve reserve;
  private @Nullable ParsedValue root;

  private YamlFile(String name, Expander expander, HeapReserve reserve) {
    this.reserve = reserve;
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
    return parse(name, text, expander, new HeapReserve());
  }

  /** For one of several files that are kept in memory together. */
  public static YamlFile parse(String name, String text, HeapReserve reserve) {
    return parse(name, text, (path, value) -> value, reserve);
  }

  private static YamlFile parse(String name, String text, Expander expander, HeapReserve reserve) {
    YamlFile file = new YamlFile(name, expander, reserve);
    file.accountFor(text);
    file.root = Syntax.compose(file, text);
    return file;
  }

  public String name() {
    return name;
  }

  public YamlNode root() {
    return new YamlNode(this, root, "", root == null ? 1 : root.line(), false);
  }

  /**
   * @throws InvalidFileException with the mistakes so far, once there are too many to keep
   */
  public void report(int line, String message) {
    problems.add(new Problem(name, line, message));
    if (problems.size() > MAX_PROBLEMS) {
      problems.add(new Problem(name, 0, "has more than 1,000 mistakes; the rest was not read"));
      throw new InvalidFileException(problems());
    }
  }

  /**
   * Accounts for something that is made of this text.
   *
   * @throws InvalidFileException if the heap is nearly full
   */
  public void accountFor(String text) {
    if (reserve != null) {
      reserve.use(name, BYTES_PER_VALUE + 2L * text.length());
    }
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
    reserve = null; // Reading is over, though a caller may keep some of the nodes.
    if (!problems.isEmpty()) {
      throw new InvalidFileException(problems());
    }
  }

  @Nullable String expand(String path, String value) {
    String expanded = expander.expand(path, value);
    accountFor(expanded == null ? value : expanded);
    return expanded;
  }
}
