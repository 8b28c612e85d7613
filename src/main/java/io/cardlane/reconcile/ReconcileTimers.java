package io.cardlane.reconcile;

import io.cardlane.ledger.LedgerUnavailableException;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.LocalTime;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** What a serving node does for reconciliation: the daily run, and the alerts of commands. */
public final class ReconcileTimers implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReconcileTimers.class);
  private static final int EVERY_SECONDS = 10;

  /** A run holds its thread for hours, which would stall others' tasks on a shared scheduler. */
  private final Scheduler threads = Schedulers.newBoundedElastic(2, 10, "reconcile", 60, true);

  public ReconcileTimers(TotalsRun.Parts parts, MeterRegistry meters) {
    RunLog log = new RunLog(parts.ledger().values());
    repeat(() -> log.raiseAlerts(parts.alerts()).block());
    LocalTime at = parts.settings().dailyAt();
    if (at != null) {
      DailyRun daily = new DailyRun(parts, at);
      Gauge.builder("cardlane.reconciliation.age", () -> daily.age().toSeconds())
          .baseUnit("seconds")
          .description("The time since any node ended a daily reconciliation")
          .register(meters);
      repeat(daily::runIfDue);
    }
  }

  @Override
  public void close() {
    threads.dispose();
  }

  private void repeat(Runnable task) {
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException failure) {
            // The ledger raises its own alerts.
            if (!threads.isDisposed() && !(failure instanceof LedgerUnavailableException)) {
              LOG.error("Reconciliation failed, and will be tried again", failure);
            }
          }
        };
    threads.schedulePeriodically(guarded, EVERY_SECONDS, EVERY_SECONDS, TimeUnit.SECONDS);
  }
}
