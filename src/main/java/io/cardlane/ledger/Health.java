package io.cardlane.ledger;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether the database can be written to. A failed write starts an outage; the probe ends it. */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);
  private static final int MAX_CAUSES = 100;
  private static final long LOG_EVERY = Duration.ofSeconds(1).toNanos();

  private final Alerts alerts;
  private final AtomicBoolean down = new AtomicBoolean();

  /** The causes that this outage has had, so that each is logged once. */
  private final Set<String> causes = ConcurrentHashMap.newKeySet();

  private volatile long lastLogged = System.nanoTime() - LOG_EVERY;

  Health(Alerts alerts) {
    this.alerts = alerts;
  }

  boolean isDown() {
    return down.get();
  }

  void fail(String cause) {
    if (causes.size() >= MAX_CAUSES) {
      causes.clear();
    }
    boolean isNew = causes.add(cause);
    if (!down.getAndSet(true)) {
      alerts.raise(
          Alert.LEDGER_UNAVAILABLE,
          "The ledger is unavailable, and nothing that moves money is sent until it is back: "
              + cause);
    } else if (isNew) {
      LOG.warn("The ledger is still unavailable: {}", cause);
    }
  }

  void recover() {
    causes.clear();
    if (down.getAndSet(false)) {
      LOG.info("The ledger is available again");
    }
  }

  /** Reports a failed write, and gives the error for whoever waited. */
  LedgerUnavailableException writeFailed(Failure failure, Exception e) {
    if (failure == Failure.DATABASE) {
      fail(Session.describe(e));
      return unavailable();
    }
    return requestFailed(failure, e);
  }

  /** Reports a failure that starts no outage, and gives the error for whoever waited. */
  LedgerUnavailableException requestFailed(Failure failure, Exception e) {
    if (failure == Failure.DAMAGED) {
      damaged(e);
    } else if (System.nanoTime() - lastLogged >= LOG_EVERY) {
      lastLogged = System.nanoTime();
      LOG.error("The ledger could not serve a request: {}", Session.describe(e));
    }
    return new LedgerUnavailableException("the ledger could not serve this request");
  }

  void damaged(Exception e) {
    alerts.raise(
        Alert.LEDGER_DAMAGED,
        "Part of the ledger is corrupt, and requests that need that part fail: "
            + Session.describe(e));
  }

  /** It may be shown to the Gateway, so it leaves hosts and paths to the alert. */
  static LedgerUnavailableException unavailable() {
    return new LedgerUnavailableException("the ledger is unavailable");
  }

  static LedgerUnavailableException overloaded() {
    return new LedgerUnavailableException("the ledger has too much work waiting");
  }
}
