package io.cardlane.reconcile.statement;

import com.google.common.collect.Iterables;
import com.google.common.io.CharSource;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.yaml.InvalidFileException;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.CharBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A statement in CSV, read a row at a time. Any method can throw {@link InvalidFileException}. */
public final class StatementFile {
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
  private static final int LINES_TO_THE_HEADER = 50;
  private static final int CHARACTERS_TO_THE_HEADER = 1 << 16;
  private static final int LONGEST_ROW = 1 << 20;
  private static final int WORDS_COUNTED = 50;

  /** Follows the file. A quote that is never closed swallows it, with all the rows before it. */
  private static final String END = "\uFFFF";

  private final Path path;
  private final CharSource text;
  private final Header header;
  private final RowReader rows;
  private final Map<String, Long> passedOver = new TreeMap<>();
  private @Nullable Character decimalMark;

  /**
   * Finds the encoding, the separator and the header.
   *
   * @param acquirers the acquirer's own layout, if it has one
   */
  public StatementFile(Path path, @Nullable StatementLayout acquirers, StatementOptions options) {
    this.path = path;
    List<StatementLayout> layouts =
        acquirers == null || options.columns().containsKey(Column.TYPE)
            ? List.of(Header.PLAIN)
            : List.of(Header.PLAIN, acquirers);
    try {
      this.text = StatementText.of(path);
      this.header = findHeader(layouts, options);
    } catch (IllegalArgumentException unfit) {
      throw mistake(0, String.valueOf(unfit.getMessage()));
    } catch (IOException failure) {
      throw unreadable(failure);
    }
    this.rows = new RowReader(header, acquirers, options);
    this.decimalMark = options.decimalMark();
  }

  /** Gives every row that moves a charge's money. */
  public void forEach(Consumer<StatementLine> action) {
    passedOver.clear();
    readWhile(
        (record, type) -> {
          if (decimalMark == null && type != RowType.IGNORE) {
            decimalMark = rows.amount(record.getFields()).decimalMark();
          }
          return decimalMark == null;
        });
    readWhile(
        (record, type) -> {
          if (type == RowType.IGNORE) {
            String word = Cells.quoted(rows.word(record.getFields()));
            boolean fits = passedOver.size() < WORDS_COUNTED || passedOver.containsKey(word);
            passedOver.merge(fits ? word : "others", 1L, Long::sum);
          } else {
            StatementLine line =
                rows.read(record.getStartingLineNumber(), record.getFields(), type, decimalMark);
            if (!line.row().amount().isZero()) {
              action.accept(line);
            }
          }
          return true;
        });
  }

  /** How many rows of each other type {@link #forEach} met, such as fees. */
  public Map<String, Long> passedOver() {
    return new TreeMap<>(passedOver);
  }

  /**
   * @param line 0 for the whole file
   */
  public InvalidFileException mistake(long line, String message) {
    return new InvalidFileException(path.toString(), Math.toIntExact(line), message);
  }

  private Header findHeader(List<StatementLayout> layouts, StatementOptions options)
      throws IOException {
    CharBuffer start = CharBuffer.allocate(CHARACTERS_TO_THE_HEADER);
    try (Reader reader = text.openStream()) {
      while (start.hasRemaining() && reader.read(start) >= 0) {
        // A read may stop short.
      }
    }
    String lines = start.flip().toString();
    List<Header> tried = new ArrayList<>();
    for (char separator : SEPARATORS) {
      try (CsvReader<CsvRecord> csv = csv(new StringReader(lines), separator)) {
        for (CsvRecord record : Iterables.limit(csv, LINES_TO_THE_HEADER)) {
          long line = record.getStartingLineNumber();
          layouts.forEach(
              layout ->
                  tried.add(new Header(layout, options, separator, line, record.getFields())));
        }
      } catch (CsvParseException otherSeparator) {
        // The lines before it have been tried.
      }
    }
    Header best =
        tried.stream()
            .filter(Header::isWhole)
            .findFirst()
            .or(() -> tried.stream().max(Comparator.comparing(Header::likeness)))
            .orElseThrow(() -> mistake(0, "it is empty"));
    best.problem()
        .ifPresent(
            problem -> {
              throw mistake(best.line, problem);
            });
    return best;
  }

  private void readWhile(BiPredicate<CsvRecord, RowType> take) {
    long line = header.line;
    try (CsvReader<CsvRecord> csv =
        csv(CharSource.concat(text, CharSource.wrap("\n" + END)).openStream(), header.separator)) {
      for (CsvRecord record : csv) {
        line = record.getStartingLineNumber();
        List<String> cells = record.getFields();
        if (cells.get(cells.size() - 1).endsWith("\n" + END)) {
          throw mistake(line, "a quote is opened and never closed");
        }
        if (line > header.line
            && !cells.equals(List.of(END))
            && !rows.isNoRow(cells)
            && !take.test(record, rows.type(cells))) {
          return;
        }
      }
    } catch (IllegalArgumentException wrong) {
      throw mistake(line, String.valueOf(wrong.getMessage()));
    } catch (CsvParseException malformed) {
      throw mistake(line, "the row after this is not CSV, or has a quote that is never closed");
    } catch (IOException failure) {
      throw unreadable(failure);
    }
  }

  private static CsvReader<CsvRecord> csv(Reader reader, char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .trimWhitespacesAroundQuotes(true)
        .maxBufferSize(LONGEST_ROW)
        .ofCsvRecord(reader);
  }

  private InvalidFileException unreadable(IOException failure) {
    return mistake(
        0,
        failure instanceof AccessDeniedException
            ? "it cannot be read: permission denied"
            : "it cannot be read: " + failure.getMessage());
  }
}
