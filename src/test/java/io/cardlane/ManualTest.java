package io.cardlane;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The README and the pages under docs/ point only at what exists. */
class ManualTest {
  private static final Pattern FENCED = Pattern.compile("(?s)```.*?```");
  private static final Pattern RELATIVE_LINK =
      Pattern.compile("]\\((?!\\w+:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");
  private static final Pattern CITED_TEST =
      Pattern.compile("(?:`|-Dtest='?)([A-Z]\\w+(?:Test|Suite|Contract|IT))\\b(?:#(\\w+))?");

  @Test
  void everyRelativeLinkLeadsToAFileAndItsHeading() throws IOException {
    List<String> sound = new ArrayList<>();
    List<String> dead = new ArrayList<>();
    for (Path page : pages()) {
      for (MatchResult link : RELATIVE_LINK.matcher(prose(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        boolean found =
            Files.exists(target)
                && (link.group(2) == null || anchors(target).contains(link.group(2)));
        (found ? sound : dead).add(page + " " + link.group());
      }
    }

    assertThat(dead).isEmpty();
    assertThat(sound).isNotEmpty();
  }

  @Test
  void everyTestThatAPageCitesExists() throws IOException {
    Map<String, String> sources = new HashMap<>();
    for (Path file : files("src/test/java", Integer.MAX_VALUE, ".java")) {
      sources.merge(
          file.getFileName().toString().replace(".java", ""),
          Files.readString(file),
          String::concat);
    }
    List<MatchResult> cited = new ArrayList<>();
    for (Path page : pages()) {
      CITED_TEST.matcher(Files.readString(page)).results().forEach(cited::add);
    }

    assertThat(cited)
        .isNotEmpty()
        .filteredOn(
            test ->
                !sources.containsKey(test.group(1))
                    || (test.group(2) != null
                        && !sources.get(test.group(1)).contains(" " + test.group(2) + "(")))
        .map(test -> test.group())
        .as("cited tests that do not exist")
        .isEmpty();
  }

  private static List<Path> pages() throws IOException {
    List<Path> pages = new ArrayList<>();
    for (String folder : List.of(".", "docs", "certs")) {
      pages.addAll(files(folder, 1, ".md"));
    }
    return pages;
  }

  private static List<Path> files(String folder, int depth, String ending) throws IOException {
    try (Stream<Path> files = Files.walk(Path.of(folder), depth)) {
      return files.filter(file -> file.toString().endsWith(ending)).toList();
    }
  }

  private static String prose(Path page) throws IOException {
    return FENCED.matcher(Files.readString(page)).replaceAll("");
  }

  /** As GitHub derives them. */
  private static List<String> anchors(Path page) throws IOException {
    return HEADING
        .matcher(prose(page))
        .results()
        .map(
            heading ->
                heading
                    .group(1)
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\d _-]", "")
                    .replace(' ', '-'))
        .toList();
  }
}
