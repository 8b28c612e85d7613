package io.cardlane.reconcile.statement;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Strings;
import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.model.Money;
import io.cardlane.payment.rules.StatementRow;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows under a header. A mistake is an IllegalArgumentException with a message for the
 * user.
 */
final class RowReader {
  private static final Pattern SUM = Pattern.compile("(grand|sub)?total(s|geral)?|sum|soma");

  private final Header header;
  private final @Nullable StatementLayout acquirers;
  private final StatementOptions options;
  private final Map<String, RowType> types = new HashMap<>();

  /**
   * @param acquirers the acquirer's own layout, if it has one
   */
  RowReader(Header header, @Nullable StatementLayout acquirers, StatementOptions options) {
    this.acquirers = acquirers;
    this.header = header;
    this.options = options;
    header.layout.types().forEach((word, type) -> types.put(Cells.key(word), type));
    options.types().forEach((word, type) -> types.put(Cells.key(word), type));
  }

  /** Whether it is empty, the header again, a sum or a remark. */
  boolean isNoRow(List<String> cells) {
    if (header.isRepeatedBy(cells)) {
      if (!header.isEqualTo(cells)) {
        throw new IllegalArgumentException("a second header differs from the first");
      }
      return true;
    }
    if (!word(cells).isEmpty() && !header.cell(cells, Column.AMOUNT).isEmpty()) {
      return !types.containsKey(Cells.key(word(cells))) && isSum(word(cells));
    }
    List<String> filled = cells.stream().map(Cells::text).filter(cell -> !cell.isEmpty()).toList();
    return filled.isEmpty()
        || isSum(filled.get(0))
        || filled.get(0).startsWith("#")
        || (filled.size() == 1 && filled.get(0).contains(" "));
  }

  /** The text in the type column. */
  String word(List<String> cells) {
    return header.cell(cells, Column.TYPE);
  }

  RowType type(List<String> cells) {
    if (cells.size() < header.reach()
        || cells.stream().skip(header.width()).anyMatch(cell -> !Cells.text(cell).isEmpty())) {
      throw new IllegalArgumentException(
          "it has %d cells under %d headings; is the file cut short, or a '%s' in a cell not quoted?"
              .formatted(cells.size(), header.width(), header.separator));
    }
    if (options.everyRow() != null) {
      return options.everyRow();
    }
    String word = word(cells);
    RowType type = types.get(Cells.key(word));
    if (type == null && word.isEmpty()) {
      throw new IllegalArgumentException("the type is empty");
    }
    if (type == null && header.layout.equals(Header.PLAIN)) {
      throw new IllegalArgumentException(
          "the type %s is not known; say what it means with --type WORD=capture, refund, chargeback or ignore"
                  .formatted(Cells.quoted(word))
              + otherExportHint());
    }
    return requireNonNullElse(type, RowType.IGNORE);
  }

  WrittenAmount amount(List<String> cells) {
    return WrittenAmount.of(header.cell(cells, Column.AMOUNT));
  }

  /**
   * @param decimalMark null if no amount in the file proves one
   */
  StatementLine read(long line, List<String> cells, RowType type, @Nullable Character decimalMark) {
    Currency currency = currency(cells);
    WrittenAmount amount = amount(cells);
    if (type == RowType.CAPTURE && amount.negative()) {
      throw new IllegalArgumentException("a capture's amount is negative; is it a refund?");
    }
    String operation = Cells.id(header.cell(cells, Column.OPERATION));
    String named = Cells.id(header.cell(cells, Column.ID));
    // What was not made through this API can have only an id of its own.
    String id = named.isEmpty() ? operation : named;
    if (id.isEmpty()) {
      throw new IllegalArgumentException("the id is empty");
    }
    return new StatementLine(
        line,
        id,
        Strings.emptyToNull(header.cell(cells, Column.REFERENCE)),
        new StatementRow(
            type,
            new Money(amount.value(decimalMark, currency), currency),
            operation.isEmpty() || operation.equals(id) ? null : operation));
  }

  /** An acquirer's other export can have the plain headings, with ids that name no payment. */
  private String otherExportHint() {
    List<String> ids = acquirers == null ? null : acquirers.columns().get(Column.ID);
    return ids == null
        ? ""
        : ". If the acquirer made this file, it is the wrong export: take the one with the column '%s'"
            .formatted(ids.get(0));
  }

  private Currency currency(List<String> cells) {
    String code = header.cell(cells, Column.CURRENCY);
    if (code.isEmpty() && options.currency() != null) {
      return options.currency();
    }
    try {
      return Currency.getInstance(code.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException(
          "the currency " + Cells.quoted(code) + " is not a code such as BRL");
    }
  }

  private static boolean isSum(String text) {
    return SUM.matcher(Cells.key(text)).matches();
  }
}
