package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Mono;

/** Work for one of the ledger's threads, and the result that its caller waits for. */
record Job<T>(Session.Work<T> work, CompletableFuture<T> result) {
  Job(Session.Work<T> work) {
    this(work, new CompletableFuture<>());
  }

  /**
   * Cancelling it leaves the work alone, and a failure that nobody waits for any more goes quietly.
   */
  static <T> Mono<T> outcome(CompletableFuture<T> result) {
    return Mono.fromFuture(
            result.<Mono<T>>handle(
                (value, error) -> error == null ? Mono.justOrEmpty(value) : Mono.error(error)),
            true)
        .flatMap(outcome -> outcome);
  }

  /**
   * Runs the work, and returns what tells the caller: a write calls that only once it has
   * committed.
   */
  Runnable run(Session session) throws SQLException {
    T value = work.run(session);
    return () -> result.complete(value);
  }
}
