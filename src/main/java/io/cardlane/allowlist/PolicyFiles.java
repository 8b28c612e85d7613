package io.cardlane.allowlist;

import com.google.common.collect.Streams;
import io.cardlane.yaml.HeapReserve;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.Problem;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The text of a folder's policy files at one moment.
 *
 * @param texts by file name
 * @param unreadable why a file, or the folder, gave no text
 */
public record PolicyFiles(String folder, Map<String, String> texts, List<Problem> unreadable) {
  private static final int MEMORY_PER_FILE_BYTE = 4;

  /**
   * @param policy the entries that could be read; with any problem, it must not be enforced
   */
  public record Reading(String folder, Policy policy, List<Problem> problems) {
    /**
     * @throws InvalidFileException if there is any problem
     */
    public Policy whole() {
      if (!problems.isEmpty()) {
        throw new InvalidFileException(problems);
      }
      return policy;
    }
  }

  public static PolicyFiles in(Path folder) {
    Map<String, String> texts = new TreeMap<>();
    List<Problem> unreadable = new ArrayList<>();
    HeapReserve reserve = new HeapReserve();
    try {
      for (Path file : list(folder)) {
        reserve.use(file.toString(), MEMORY_PER_FILE_BYTE * file.toFile().length());
        try {
          texts.put(file.normalize().toString(), TextFile.read(file));
        } catch (InvalidFileException e) {
          unreadable.addAll(e.problems());
        }
      }
    } catch (InvalidFileException e) {
      texts.clear();
      unreadable.addAll(e.problems());
    }
    return new PolicyFiles(folder.normalize().toString(), texts, unreadable);
  }

  /** Changes when what {@link #in} would read does, without holding any of it in memory. */
  static Map<Path, String> fingerprint(Path folder) {
    try {
      return list(folder).stream().collect(Collectors.toMap(file -> file, TextFile::fingerprint));
    } catch (InvalidFileException e) {
      return Map.of(folder, String.valueOf(e.getMessage()));
    }
  }

  private static List<Path> list(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new InvalidFileException(
          folder.toString(),
          0,
          Files.exists(folder)
              ? "is a file; name the folder that holds the allowlist's files"
              : "no such folder");
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, PolicyFiles::isPolicy)) {
      return Streams.stream(files).distinct().toList();
    } catch (IOException | DirectoryIteratorException e) {
      throw new InvalidFileException(
          folder.toString(), 0, "cannot be listed; let this user read the folder");
    }
  }

  /** Hidden files are editors' locks and macOS's attribute files. */
  private static boolean isPolicy(Path file) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    return !name.startsWith(".")
        && (name.endsWith(".yaml") || name.endsWith(".yml"))
        && !Files.isDirectory(file);
  }

  public Reading read() {
    try {
      return read(new HeapReserve());
    } catch (InvalidFileException heapFull) {
      return new Reading(folder, new Policy(List.of()), heapFull.problems());
    }
  }

  private Reading read(HeapReserve reserve) {
    List<Problem> problems = new ArrayList<>(unreadable);
    Map<String, Entry> entries = new LinkedHashMap<>();
    texts.forEach(
        (name, text) -> {
          for (Entry entry : entriesOf(name, text, problems, reserve)) {
            reserve.check(name);
            Entry earlier = entries.putIfAbsent(entry.id(), entry);
            if (earlier != null) {
              problems.add(
                  new Problem(
                      name,
                      entry.source().line(),
                      "the id '"
                          + entry.id()
                          + "' is also at "
                          + earlier.source()
                          + "; rename one, since the audit log names entries by id"));
            }
          }
          reserve.check(name);
        });
    return new Reading(folder, new Policy(List.copyOf(entries.values()), reserve), problems);
  }

  /**
   * The policy, if it is fit to enforce.
   *
   * @throws InvalidFileException listing the mistakes and the entries that are open to anyone
   */
  public Policy enforceable() {
    Reading reading = read();
    List<Problem> problems = new ArrayList<>(reading.problems());
    for (Entry entry : reading.policy().allowEntries()) {
      if (problems.size() > YamlFile.MAX_PROBLEMS) {
        break;
      }
      Stream.concat(OpenDoors.wildcard(entry).stream(), OpenDoors.metadata(entry).stream())
          .forEach(
              door ->
                  problems.add(
                      new Problem(
                          entry.source().file(), entry.source().line(), entry.id() + ": " + door)));
    }
    return new Reading(folder, reading.policy(), problems).whole();
  }

  private static List<Entry> entriesOf(
      String name, String text, List<Problem> problems, HeapReserve reserve) {
    if (text.isBlank()) {
      // A failed copy leaves this behind, and taking it as "no entries" would drop its denials.
      problems.add(new Problem(name, 0, "is empty; delete it, or start it with 'version: 1'"));
      return List.of();
    }
    try {
      YamlFile file = YamlFile.parse(name, text, reserve);
      List<Entry> entries = file.root().isPresent() ? EntryReader.read(file) : List.of();
      problems.addAll(file.problems());
      return entries;
    } catch (InvalidFileException e) {
      problems.addAll(e.problems());
      return List.of();
    }
  }
}
