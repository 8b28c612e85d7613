package io.cardlane.ledger;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether the database can be written to. Anyone reports a failure; the writer's probe clears it.
 */
final class Health {
  private static final Logger LOG = LoggerFactory.getLogger(Health.class);

  private final Alerts alerts;
  private final AtomicReference<@Nullable String> fault = new AtomicReference<>();

  Health(Alerts alerts) {
    this.alerts = alerts;
  }

  boolean isDown() {
    return fault.get() != null;
  }

  void fail(String reason) {
    if (fault.getAndSet(reason) == null) {
      alerts.raise(
          Alert.LEDGER_UNAVAILABLE,
          "The ledger is unavailable, and nothing that moves money is sent until it is back: "
              + reason);
    }
  }

  void recover() {
    if (fault.getAndSet(null) != null) {
      LOG.info("The ledger is available again");
    }
  }

  /** Takes note of a failure, and gives the error for whoever waited. */
  LedgerUnavailableException explain(Dialect dialect, Exception e) {
    if (e instanceof SQLException sql && !dialect.blamesTheStatement(sql)) {
      fail(Session.describe(e));
      return unavailable();
    }
    LOG.error("The ledger could not serve one request: {}", Session.describe(e));
    return new LedgerUnavailableException("the ledger could not serve this request");
  }

  /** It may be shown to the Gateway, so it leaves hosts and paths to the alert. */
  static LedgerUnavailableException unavailable() {
    return new LedgerUnavailableException("the ledger is unavailable");
  }

  static LedgerUnavailableException overloaded() {
    return new LedgerUnavailableException("the ledger has too much work waiting");
  }
}
