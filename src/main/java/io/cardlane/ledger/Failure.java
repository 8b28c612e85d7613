package io.cardlane.ledger;

/** What a failed statement says about the database. */
enum Failure {
  /** This statement is wrong or too slow; others will work. */
  STATEMENT,
  /** Another transaction has a lock that it needs; it may work later. */
  LOCKED,
  /** It met a corrupt page; statements that do not will work. */
  DAMAGED,
  /** The connection or the database is gone, full or read-only. */
  DATABASE
}
