package io.cardlane.ledger;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.sql.SQLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an operator is told of a ledger that is taken, or empty, when a node starts. */
final class StartMessages {
  private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);

  private StartMessages() {}

  static String adviceForSecondNode(Database database) {
    try {
      if (Schema.format(database) == 1) {
        return Schema.STOP_EARLIER_NODES;
      }
    } catch (SQLException e) {
      LOG.debug("The ledger's format cannot be read: {}", Session.describe(e));
    }
    return "SQLite serves one node: stop the other, or use PostgreSQL (store.url) to run several";
  }

  /** A lost volume or a mistyped path looks just like a first start. */
  static void announceEmpty(Database database, boolean servedBefore, Alerts alerts) {
    String message =
        "Created an empty ledger at "
            + database
            + ". If this deployment has taken payments before, they are missing: stop, and correct"
            + " the store settings or restore a backup";
    if (servedBefore) {
      alerts.raise(Alert.LEDGER_REPLACED, "The ledger that was served here is gone. " + message);
    } else {
      LOG.warn("{}", message);
    }
  }
}
