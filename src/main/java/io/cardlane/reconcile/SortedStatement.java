package io.cardlane.reconcile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import com.google.common.hash.BloomFilter;
import com.google.common.hash.Funnels;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.ledger.PaymentPages;
import io.cardlane.model.Money;
import io.cardlane.payment.rules.StatementRow;
import io.cardlane.reconcile.statement.StatementFile;
import io.cardlane.reconcile.statement.StatementLine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * Brings each charge's rows together with the payments that it may be, in the ledger's order. It
 * works in a temporary SQLite file, so a statement's length does not count against the heap. Call
 * {@link #add}, {@link #offer}, {@link #sort} and {@link #next} in that order.
 */
final class SortedStatement implements AutoCloseable {
  /**
   * @param line of its first row
   * @param positions of the payments that have its id or its reference
   */
  record ListedCharge(String id, long line, List<Long> positions, List<StatementRow> rows) {}

  private interface Work<T> {
    T run() throws SQLException;
  }

  private static final int BATCH = 2000;

  /** More rows than any charge has: the id is a placeholder, or its column the wrong one. */
  private static final int ROWS_OF_A_CHARGE = 1000;

  /** Keeps most of the ledger out of the file. With more names than this it only keeps out less. */
  private final BloomFilter<CharSequence> names =
      BloomFilter.create(Funnels.stringFunnel(UTF_8), 4_000_000, 0.01);

  private final Connection connection;
  private final PreparedStatement addLine;
  private final PreparedStatement addName;
  private long lines;
  private @Nullable ResultSet sorted;
  private boolean hasMore;

  SortedStatement() {
    // With no name, SQLite makes a file that only this process can open, and that ends with it.
    connection = attempt(() -> new SQLiteConfig().createConnection("jdbc:sqlite:"));
    execute("PRAGMA journal_mode = OFF");
    execute("PRAGMA cache_size = -32000");
    execute("CREATE TABLE lines (id, reference, line, type, amount, currency, operation)");
    execute("CREATE TABLE names (name, is_reference, payment)");
    execute("BEGIN");
    addLine =
        attempt(() -> connection.prepareStatement("INSERT INTO lines VALUES (?,?,?,?,?,?,?)"));
    addName = attempt(() -> connection.prepareStatement("INSERT INTO names VALUES (?,?,?)"));
  }

  /** Returns how many there are now. */
  long add(StatementLine line) {
    names.put(line.id());
    if (line.reference() != null) {
      names.put(line.reference());
    }
    StatementRow row = line.row();
    queue(
        addLine,
        line.id(),
        line.reference(),
        line.number(),
        row.type().name(),
        row.amount().amount().toPlainString(),
        row.amount().currency().getCurrencyCode(),
        row.id());
    if (++lines % BATCH == 0) {
      attempt(addLine::executeBatch);
    }
    return lines;
  }

  void offer(List<PaymentPages.Names> payments) {
    for (PaymentPages.Names payment : payments) {
      if (names.mightContain(payment.reference())) {
        queue(addName, payment.reference(), 1, payment.position());
      }
      if (payment.acquirerId() != null && names.mightContain(payment.acquirerId())) {
        queue(addName, payment.acquirerId(), 0, payment.position());
      }
    }
    attempt(addName::executeBatch);
  }

  /** Returns the number of charges. */
  long sort(StatementFile file) {
    attempt(addLine::executeBatch);
    execute("CREATE INDEX lines_id ON lines (id)");
    execute("CREATE INDEX names_name ON names (name, is_reference, payment)");
    execute(
        """
        CREATE TABLE charges AS SELECT id, line, size,
          (SELECT group_concat(payment) FROM (SELECT payment FROM names WHERE name = c.id
            UNION SELECT payment FROM names WHERE name = c.reference AND is_reference)) AS payments
        FROM (SELECT id, max(reference) AS reference, min(line) AS line, count(*) AS size
          FROM lines GROUP BY id) AS c""");
    long crowded = number("SELECT min(line) FROM charges WHERE size > " + ROWS_OF_A_CHARGE);
    if (crowded > 0) {
      throw file.mistake(
          crowded,
          "this id is on over %d rows, so its column cannot be the one that names a payment"
              .formatted(ROWS_OF_A_CHARGE));
    }
    long count = number("SELECT count(*) FROM charges");
    String query =
        """
        SELECT c.id, c.line, payments, type, amount, currency, operation
        FROM charges AS c CROSS JOIN lines AS l ON l.id = c.id
        ORDER BY CAST(payments AS INTEGER), c.line, l.line""";
    sorted = attempt(() -> connection.createStatement().executeQuery(query));
    hasMore = attempt(sorted::next);
    return count;
  }

  /** Empty at the end. */
  List<ListedCharge> next(int most) {
    List<ListedCharge> page = new ArrayList<>();
    while (hasMore && page.size() < most) {
      page.add(attempt(() -> nextCharge(requireNonNull(sorted))));
    }
    return page;
  }

  @Override
  public void close() {
    attempt(
        () -> {
          connection.close();
          return true;
        });
  }

  private ListedCharge nextCharge(ResultSet row) throws SQLException {
    String id = row.getString(1);
    long line = row.getLong(2);
    String payments = row.getString(3);
    List<StatementRow> rows = new ArrayList<>();
    while (hasMore && row.getLong(2) == line) {
      rows.add(
          new StatementRow(
              RowType.valueOf(row.getString(4)),
              Money.of(row.getString(5), row.getString(6)),
              row.getString(7)));
      hasMore = row.next();
    }
    List<Long> positions =
        payments == null
            ? List.of()
            : Splitter.on(',').splitToStream(payments).map(Long::valueOf).toList();
    return new ListedCharge(id, line, positions, rows);
  }

  private static void queue(PreparedStatement insert, @Nullable Object... values) {
    attempt(
        () -> {
          for (int i = 0; i < values.length; i++) {
            insert.setObject(i + 1, values[i]);
          }
          insert.addBatch();
          return true;
        });
  }

  private void execute(String sql) {
    attempt(
        () -> {
          try (Statement statement = connection.createStatement()) {
            return statement.execute(sql);
          }
        });
  }

  private long number(String sql) {
    return attempt(
        () -> {
          try (Statement statement = connection.createStatement();
              ResultSet result = statement.executeQuery(sql)) {
            return result.next() ? result.getLong(1) : 0;
          }
        });
  }

  private static <T> T attempt(Work<T> work) {
    try {
      return work.run();
    } catch (SQLException e) {
      throw new UncheckedIOException(
          "The statement cannot be sorted in the temporary folder, which SQLITE_TMPDIR can name: "
              + e.getMessage(),
          new IOException(e));
    }
  }
}
