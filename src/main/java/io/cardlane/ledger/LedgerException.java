package io.cardlane.ledger;

import java.io.IOException;

/**
 * The ledger cannot be opened or maintained as asked. The message tells the operator what to do.
 */
public final class LedgerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LedgerException(String message) {
    super(message);
  }

  static LedgerException cannot(String verb, Database database, Exception cause) {
    if (cause instanceof LedgerException explained) {
      return explained;
    }
    String reason =
        cause instanceof IOException io ? LedgerFiles.describe(io) : Session.describe(cause);
    return new LedgerException("cannot " + verb + " the ledger at " + database + ": " + reason);
  }
}
