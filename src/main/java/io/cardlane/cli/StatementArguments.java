package io.cardlane.cli;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.reconcile.statement.StatementOptions;
import io.cardlane.review.Escapes;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.Spelling;
import java.nio.file.Path;
import java.util.Currency;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code reconcile --statement}, as a picocli group. */
final class StatementArguments {
  private enum DecimalMark {
    POINT,
    COMMA
  }

  @Option(
      names = "--statement",
      required = true,
      paramLabel = "FILE",
      description = "The acquirer's export, in CSV.")
  private Path file = Path.of("");

  @Option(
      names = "--acquirer",
      required = true,
      paramLabel = "NAME",
      description = "Whose it is, by its name in the settings.")
  private String acquirer = "";

  @Option(
      names = "--column",
      paramLabel = "WHAT=HEADING",
      description = "The heading of id, type, amount, currency, reference or operation.")
  private Map<String, String> columns = new HashMap<>();

  @Option(
      names = "--type",
      paramLabel = "WORD=MEANING",
      description = "What a word in the type column means: capture, refund, chargeback or ignore.")
  private Map<String, String> types = new HashMap<>();

  @Option(
      names = "--every-row",
      paramLabel = "MEANING",
      description = "For a file with no type column: capture, refund or chargeback.")
  private @Nullable String everyRow;

  @Option(
      names = "--currency",
      paramLabel = "CODE",
      description = "For a file with no currency column.")
  private @Nullable String currency;

  @Option(
      names = "--decimal-mark",
      paramLabel = "MARK",
      description = "point or comma, for a file whose amounts do not show which.")
  private @Nullable DecimalMark decimalMark;

  Path file() {
    return file;
  }

  Acquirer acquirerAmong(List<Acquirer> acquirers) {
    return acquirers.stream()
        .filter(each -> each.name().equals(acquirer))
        .findFirst()
        .orElseThrow(
            () ->
                CommandFailure.usage(
                    "The settings have no acquirer %s; %s"
                        .formatted(
                            Escapes.line(acquirer),
                            Spelling.hint(
                                acquirer, acquirers.stream().map(Acquirer::name).toList()))));
  }

  StatementOptions options() {
    Map<Column, String> headings = new EnumMap<>(Column.class);
    columns.forEach(
        (what, heading) -> headings.put(choice("--column", what, Column.class), heading));
    Map<String, RowType> meanings = new HashMap<>();
    types.forEach((word, meaning) -> meanings.put(word, choice("--type", meaning, RowType.class)));
    return new StatementOptions(
        headings,
        meanings,
        everyRow == null ? null : choice("--every-row", everyRow, RowType.class),
        currency == null ? null : currency(currency),
        decimalMark == null ? null : (Character) (decimalMark == DecimalMark.COMMA ? ',' : '.'));
  }

  private static <E extends Enum<E>> E choice(String option, String text, Class<E> type) {
    return Arguments.read(option, () -> Scalars.choice(text, type));
  }

  private static Currency currency(String code) {
    try {
      return Currency.getInstance(code.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException unknown) {
      throw CommandFailure.usage("--currency must be a code such as BRL");
    }
  }
}
