package io.cardlane.ledger;

import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What the suites share: a database, the ledgers opened on it, and SQL behind their backs. */
abstract class LedgerFixture {
  final StoreKey storeKey = StoreKey.generate();
  final List<String> alerts = new CopyOnWriteArrayList<>();
  private final List<Ledger> opened = new CopyOnWriteArrayList<>();

  @TempDir Path folder;
  Database database;

  abstract Database freshDatabase();

  @BeforeEach
  void chooseDatabase() {
    database = freshDatabase();
  }

  @AfterEach
  void closeLedgers() {
    opened.forEach(Ledger::close);
  }

  /** An empty one of the same kind. */
  Database anotherDatabase() {
    return database instanceof Database.Sqlite
        ? new Database.Sqlite(folder.resolve("another.db"))
        : freshDatabase();
  }

  StoreSettings settings(StoreKey key, StoreKey... previous) {
    return new StoreSettings(
        database, key, List.of(previous), Duration.ofDays(400), Duration.ofDays(400), "a");
  }

  Ledger serve() {
    return serve(settings(storeKey), Rows.NOON);
  }

  Ledger serve(StoreSettings settings, Instant now) {
    return closedLater(
        Ledger.serveOn(
            settings,
            stoppedAt(now),
            (alert, message) -> alerts.add(alert.code() + " " + message)));
  }

  Ledger attach() {
    return closedLater(Ledger.attachOn(settings(storeKey), stoppedAt(Rows.NOON)));
  }

  void sql(String... statements) {
    try (Session session = new Session(database, Access.BULK)) {
      for (String statement : statements) {
        session.execute(statement);
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  long number(String query) {
    try (Session session = new Session(database, Access.BULK)) {
      return session.first(query, row -> row.getLong(1)).orElseThrow();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  static <T> T get(Mono<T> result) {
    return result.block(Duration.ofSeconds(60));
  }

  static void eventually(Callable<Boolean> condition) {
    await().atMost(Duration.ofSeconds(60)).until(condition);
  }

  /** Subscribes to all at once, so that they share commits. */
  static <T> List<T> together(int count, IntFunction<Mono<T>> each) {
    return get(Flux.range(0, count).flatMapSequential(each::apply, count).collectList());
  }

  /** A test cannot set PostgreSQL's clock, so this one does not follow it. */
  private static LedgerClock stoppedAt(Instant time) {
    return new LedgerClock(Clock.fixed(time, ZoneOffset.UTC)) {
      @Override
      void sample(Session session) {}
    };
  }

  Ledger closedLater(Ledger ledger) {
    opened.add(ledger);
    return ledger;
  }
}
