package io.cardlane.ledger;

/**
 * An acquirer's id at one account, which only one payment may own. The ledger stores a keyed hash
 * of the two and nothing else.
 */
public record Claim(String account, String id) {
  /** Leaves out the account, which can be a merchant number. */
  @Override
  public String toString() {
    return id;
  }
}
