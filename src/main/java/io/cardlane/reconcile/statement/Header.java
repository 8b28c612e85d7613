package io.cardlane.reconcile.statement;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** A line of a file, tried as the header of a layout. */
final class Header {
  /** What needs no set-up at any acquirer. */
  static final StatementLayout PLAIN =
      new StatementLayout(
          Map.of(
              Column.ID, List.of("id"),
              Column.TYPE, List.of("type"),
              Column.AMOUNT, List.of("amount"),
              Column.CURRENCY, List.of("currency"),
              Column.REFERENCE, List.of("reference"),
              Column.OPERATION, List.of("operation id")),
          Map.of(
              "capture", RowType.CAPTURE,
              "refund", RowType.REFUND,
              "chargeback", RowType.CHARGEBACK));

  final StatementLayout layout;
  final char separator;
  final long line;
  private final List<String> headings;
  private final List<String> keys;
  private final Map<Column, List<Integer>> places = new EnumMap<>(Column.class);
  private final Map<Column, String> missing = new EnumMap<>(Column.class);

  Header(
      StatementLayout layout,
      StatementOptions options,
      char separator,
      long line,
      List<String> headings) {
    this.layout = layout;
    this.separator = separator;
    this.line = line;
    this.headings = headings;
    this.keys = headings.stream().map(Cells::key).toList();
    for (Column column : Column.values()) {
      String named = options.columns().get(column);
      List<String> names =
          named == null ? layout.columns().getOrDefault(column, List.of()) : List.of(named);
      List<Integer> found =
          names.stream().map(name -> keys.indexOf(Cells.key(name))).filter(at -> at >= 0).toList();
      places.put(column, found);
      if (found.isEmpty() && (named != null || isNeeded(column, options))) {
        missing.put(column, String.join("' or '", names));
      }
    }
  }

  boolean isWhole() {
    return missing.isEmpty();
  }

  /** How much it looks like the header, for choosing which line a message speaks of. */
  int likeness() {
    return (int) places.values().stream().filter(found -> !found.isEmpty()).count() * 1000
        + Math.min(999, headings.size());
  }

  /** Why a file cannot be read by it; empty if it can. */
  Optional<String> problem() {
    if (!isWhole()) {
      return Optional.of(
          "no column is headed %s. Name the right ones with %s. The headings on this line are %s"
              .formatted(
                  missing.values().stream().collect(Collectors.joining("', '", "'", "'")),
                  missing.keySet().stream()
                      .map(each -> "--column " + each.name().toLowerCase(Locale.ROOT) + "=HEADING")
                      .collect(Collectors.joining(" ")),
                  headings.stream()
                      .limit(40)
                      .map(Cells::quoted)
                      .collect(Collectors.joining(", "))));
    }
    return places.values().stream()
        .flatMap(List::stream)
        .filter(at -> Collections.frequency(keys, keys.get(at)) > 1)
        .findFirst()
        .map(at -> "two columns are headed " + Cells.quoted(headings.get(at)) + "; remove one");
  }

  int width() {
    return headings.size();
  }

  /** How many cells a row needs to reach every column that is read. */
  int reach() {
    List<Integer> needed = new ArrayList<>();
    for (Column column : List.of(Column.ID, Column.TYPE, Column.AMOUNT, Column.CURRENCY)) {
      needed.addAll(requireNonNull(places.get(column)));
    }
    return Collections.max(needed) + 1;
  }

  /** Files that were joined repeat it. */
  boolean isRepeatedBy(List<String> cells) {
    int id = requireNonNull(places.get(Column.ID)).get(0);
    return id < cells.size()
        && Cells.text(cells.get(id)).equalsIgnoreCase(Cells.text(headings.get(id)));
  }

  boolean isEqualTo(List<String> cells) {
    return cells.stream().map(Cells::key).toList().equals(keys);
  }

  /** Empty if the file has no such column, or the row nothing in it. */
  String cell(List<String> cells, Column column) {
    for (int at : requireNonNull(places.get(column))) {
      String text = at < cells.size() ? Cells.text(cells.get(at)) : "";
      if (!text.isEmpty()) {
        return text;
      }
    }
    return "";
  }

  private static boolean isNeeded(Column column, StatementOptions options) {
    return switch (column) {
      case ID, AMOUNT -> true;
      case TYPE -> options.everyRow() == null;
      case CURRENCY -> options.currency() == null;
      case REFERENCE, OPERATION -> false;
    };
  }
}
