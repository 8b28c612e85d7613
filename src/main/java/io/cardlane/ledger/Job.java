package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;

/** Work for one of the ledger's threads, and the result that its caller waits for. */
record Job<T>(Session.Work<T> work, CompletableFuture<T> result) {
  Job(Session.Work<T> work) {
    this(work, new CompletableFuture<>());
  }

  /**
   * Runs the work, and returns what tells the caller: a write calls that only once it has
   * committed.
   */
  Runnable run(Session session) throws SQLException {
    T value = work.run(session);
    return () -> result.complete(value);
  }

  void fail(Throwable error) {
    result.completeExceptionally(error);
  }
}
