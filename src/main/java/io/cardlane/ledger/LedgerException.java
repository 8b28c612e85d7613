package io.cardlane.ledger;

/**
 * The ledger cannot be opened or maintained as asked. The message tells the operator what to do.
 */
public final class LedgerException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  LedgerException(String message) {
    super(message);
  }
}
