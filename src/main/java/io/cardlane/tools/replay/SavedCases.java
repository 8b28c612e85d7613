package io.cardlane.tools.replay;

import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.YamlFile;
import io.cardlane.yaml.YamlNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files of saved cases that belong to a mapping. */
public final class SavedCases {
  private SavedCases() {}

  /** For {@code config/acme.yaml} it is {@code config/acme-tests}. */
  public static Path folderOf(MappingInspector mapping) {
    Path file = Path.of(mapping.file());
    return file.resolveSibling(
        String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "") + "-tests");
  }

  /**
   * Runs every case of a file, or of a folder's files.
   *
   * @throws InvalidFileException listing a file's mistakes
   */
  public static List<CaseResult> run(MappingInspector mapping, Path place) {
    return files(place).stream()
        .flatMap(file -> read(YamlFile.read(file), mapping).stream())
        .map(saved -> new Replay(saved).against(mapping))
        .toList();
  }

  static List<SavedCase> read(YamlFile file, MappingInspector mapping) {
    YamlNode cases = file.root().keys("cases").get("cases").required("list the cases under it");
    if (cases.isList() && cases.list().isEmpty()) {
      cases.reject("is empty; add a case, or remove the file");
    }
    List<SavedCase> read =
        cases.list().stream().map(node -> SavedCase.of(node, mapping.capabilities())).toList();
    file.check();
    return read;
  }

  private static List<Path> files(Path place) {
    if (!Files.isDirectory(place)) {
      return List.of(place);
    }
    try (Stream<Path> all = Files.list(place)) {
      return all.filter(
              file -> String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(ya?ml|json)"))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new InvalidFileException(place.toString(), 0, "cannot be listed: " + e.getMessage());
    }
  }
}
