package io.cardlane.ledger;

/** The database is down, the disk is full or the write queue is. */
public final class LedgerUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public LedgerUnavailableException(String message) {
    super(message);
  }
}
