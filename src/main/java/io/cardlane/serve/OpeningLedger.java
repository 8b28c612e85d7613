package io.cardlane.serve;

import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.model.Alerts;
import java.time.Clock;
import java.util.concurrent.CompletableFuture;

/**
 * Opens the ledger in the background. The rest starts meanwhile, and the admin port answers probes
 * during a long migration.
 */
final class OpeningLedger implements AutoCloseable {
  private final CompletableFuture<Ledger> ledger;

  OpeningLedger(StoreSettings settings, Clock clock, Alerts alerts) {
    ledger =
        CompletableFuture.supplyAsync(
            () -> Ledger.serve(settings, clock, alerts),
            task -> new Thread(task, "ledger-start").start());
  }

  Ledger await() {
    return ledger.join();
  }

  boolean ready() {
    return ledger.isDone() && !ledger.isCompletedExceptionally() && ledger.join().ready();
  }

  @Override
  public void close() {
    ledger.thenAccept(Ledger::close).exceptionally(neverOpened -> null).join();
  }
}
