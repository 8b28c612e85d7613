package io.cardlane.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Figures by subject and measure, one for each round, printed as Markdown. */
final class Figures {
  private final Map<String, Map<String, List<Double>>> bySubject = new LinkedHashMap<>();
  private final Set<String> measures = new LinkedHashSet<>();

  void add(String subject, String measure, double value) {
    measures.add(measure);
    bySubject
        .computeIfAbsent(subject, none -> new HashMap<>())
        .computeIfAbsent(measure, none -> new ArrayList<>())
        .add(value);
  }

  void print(String title) {
    System.out.println(
        "\n| "
            + title
            + " | "
            + String.join(" | ", measures)
            + " |\n|---"
            + "|---".repeat(measures.size())
            + "|");
    bySubject.forEach(
        (subject, rounds) ->
            System.out.println(
                measures.stream()
                    .map(measure -> rounds.containsKey(measure) ? spread(rounds.get(measure)) : "")
                    .collect(Collectors.joining(" | ", "| " + subject + " | ", " |"))));
    System.out.println();
  }

  /** Divides within each round, so that a slow minute on the machine cancels out. */
  void printRatio(String measure, String subject, String base) {
    List<Double> above = bySubject.get(subject).get(measure);
    List<Double> below = bySubject.get(base).get(measure);
    System.out.println(
        measure
            + ", "
            + subject
            + " / "
            + base
            + ": "
            + spread(
                IntStream.range(0, above.size())
                    .mapToObj(round -> above.get(round) / below.get(round))
                    .toList()));
  }

  /** The median, with the least and the greatest. */
  private static String spread(List<Double> rounds) {
    List<Double> sorted = rounds.stream().sorted().toList();
    double median = sorted.get(sorted.size() / 2);
    String format = median >= 50 ? "%,.0f" : "%.2f";
    return String.format(
        Locale.ROOT,
        sorted.size() == 1 ? format : format + " (" + format + "-" + format + ")",
        median,
        sorted.get(0),
        sorted.get(sorted.size() - 1));
  }
}
