package io.cardlane.review.report;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import io.cardlane.review.Finding;
import io.cardlane.review.LintResult;
import io.cardlane.review.Rule;
import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The findings of one rule. Entries with the same message share a line. */
record FindingGroup(String severity, String title, String code, List<Item> items) {
  record Item(List<String> entries, String message, String places) {}

  static List<FindingGroup> of(LintResult findings) {
    Map<Rule, Map<String, List<Finding>>> grouped =
        findings.list().stream()
            .collect(
                groupingBy(
                    Finding::rule,
                    TreeMap::new,
                    groupingBy(Finding::message, LinkedHashMap::new, toList())));
    List<FindingGroup> groups = new ArrayList<>();
    grouped.forEach(
        (rule, byMessage) ->
            groups.add(
                new FindingGroup(
                    rule.severity(),
                    rule.title(),
                    rule.code(),
                    byMessage.values().stream().map(FindingGroup::item).toList())));
    return groups;
  }

  private static Item item(List<Finding> alike) {
    Map<String, List<Finding>> byFile =
        alike.stream()
            .collect(
                groupingBy(
                    finding -> fileName(finding.source().file()), LinkedHashMap::new, toList()));
    String places =
        byFile.entrySet().stream()
            .map(file -> file.getKey() + lines(file.getValue()))
            .collect(joining("; "));
    return new Item(
        alike.stream().flatMap(finding -> Stream.ofNullable(finding.entry())).toList(),
        alike.get(0).message(),
        places);
  }

  private static String lines(List<Finding> findings) {
    String lines =
        findings.stream()
            .map(finding -> finding.source().line())
            .filter(line -> line > 0)
            .map(String::valueOf)
            .collect(joining(", "));
    return lines.isEmpty() ? "" : ":" + lines;
  }

  /** Folders on the machine that made the report mean nothing to its reader. */
  static String fileName(String path) {
    return path.substring(path.lastIndexOf(File.separatorChar) + 1);
  }
}
