package io.cardlane.ledger;

/** What became of a save. Unless it is {@link Saved}, nothing was stored. */
public sealed interface SaveResult {
  /** The row, its claims and its audit events are on disk. */
  record Saved() implements SaveResult {}

  /** Someone else saved this version first. */
  record Stale() implements SaveResult {}

  /** Another payment owns one of the claims. */
  record Claimed(Claim claim, PaymentKey owner) implements SaveResult {}
}
