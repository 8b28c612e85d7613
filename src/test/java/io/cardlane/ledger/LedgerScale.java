package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import io.cardlane.config.LogSettings;
import io.cardlane.serve.logs.Logging;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.util.FileSystemUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Measures the ledger with a thousand payments and with a million; run by bin/ledger-scale. */
public final class LedgerScale {
  private static final int ROUNDS = 5;
  private static final List<String> FIGURES =
      List.of(
          "Create's writes alone, ms",
          "Recovery scan of 50 rows, ms",
          "Search by order id, ms",
          "Creates a second, 64 at once");

  private LedgerScale() {}

  public static void main(String[] args) throws Exception {
    Logging.apply(new LogSettings(LogSettings.Level.WARN, LogSettings.Format.TEXT));
    int large = args.length > 0 ? Integer.parseInt(args[0]) : 1_000_000;
    Path folder = Files.createTempDirectory("ledger-scale");
    try {
      compare("SQLite", large, name -> new Database.Sqlite(folder.resolve(name + ".db")));
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
    try (EmbeddedPostgres server = TestPostgres.durable().start()) {
      compare("PostgreSQL", large, name -> TestPostgres.schema(server, name));
    }
  }

  /** The two sizes take turns, so that a change in the machine's speed falls on both. */
  private static void compare(String title, int large, Function<String, Database> databases)
      throws Exception {
    StoreSettings full = filled(databases.apply("large"), large);
    List<List<double[]>> rounds = List.of(new ArrayList<>(), new ArrayList<>());
    for (int round = 0; round <= ROUNDS; round++) {
      rounds.get(0).add(measure(filled(databases.apply("small" + round), 1000)));
      rounds.get(1).add(measure(full));
    }
    System.out.printf("%n%-32s %26s %,26d%n", title + ": median (range)", "1,000", large);
    for (int figure = 0; figure < FIGURES.size(); figure++) {
      System.out.printf(
          "%-32s %26s %26s%n",
          FIGURES.get(figure), summary(rounds.get(0), figure), summary(rounds.get(1), figure));
    }
    QueryPlans.of(full.database())
        .forEach((name, plan) -> System.out.println("  " + name + ": " + plan));
  }

  private static StoreSettings filled(Database database, int count) throws Exception {
    StoreSettings settings = StoreSettings.of(database, StoreKey.generate());
    LedgerFiller.fill(settings, count);
    try (Session session = new Session(database, Access.BULK)) {
      // The filling is flushed now, so that the measurement does not pay for it.
      session.execute(
          session.dialect == Dialect.POSTGRES ? "CHECKPOINT" : "PRAGMA wal_checkpoint(TRUNCATE)");
    }
    return settings;
  }

  private static double[] measure(StoreSettings settings) {
    try (Ledger ledger =
        Ledger.serve(
            settings, Clock.systemUTC(), (alert, message) -> System.err.println(message))) {
      PaymentStore store = ledger.payments();
      Flux.range(0, 50)
          .flatMap(i -> store.save(LedgerFiller.begun(Instant.now().minusSeconds(60))))
          .blockLast();
      double scan = medianMillis(300, () -> store.due(Instant.now(), 50));
      double search = medianMillis(50, () -> store.search(UUID.randomUUID().toString(), 20));
      double alone = medianMillis(300, () -> create(ledger));
      int count = 10_000;
      long start = System.nanoTime();
      Flux.range(0, count).flatMap(i -> create(ledger), 64).blockLast();
      return new double[] {alone, scan, search, count * 1e9 / (System.nanoTime() - start)};
    }
  }

  /** What one Create asks of the ledger: two commits. */
  private static Mono<SaveResult> create(Ledger ledger) {
    PaymentRow row = LedgerFiller.begun(Instant.now());
    List<AuditEvent> events = LedgerFiller.events(row);
    return ledger
        .payments()
        .save(row, List.of(), events.subList(0, 2))
        .then(
            Mono.defer(
                () -> {
                  ledger.audit().record(events.get(2));
                  PaymentRow approved = LedgerFiller.finished(row, 2, Instant.now());
                  return ledger.payments().save(approved, LedgerFiller.claims(approved), List.of());
                }));
  }

  private static double medianMillis(int times, Supplier<Mono<?>> action) {
    double[] millis = new double[times];
    for (int i = 0; i < times; i++) {
      long start = System.nanoTime();
      action.get().block();
      millis[i] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(millis);
    return millis[times / 2];
  }

  /** The first round only warms the JVM. */
  private static String summary(List<double[]> rounds, int figure) {
    double[] values =
        rounds.stream().skip(1).mapToDouble(round -> round[figure]).sorted().toArray();
    String number = values[0] > 100 ? "%,.0f" : "%.2f";
    return String.format(
        Locale.ROOT,
        number + " (" + number + "-" + number + ")",
        values[ROUNDS / 2],
        values[0],
        values[ROUNDS - 1]);
  }
}
