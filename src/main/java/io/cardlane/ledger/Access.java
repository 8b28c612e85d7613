package io.cardlane.ledger;

/** What a connection is for, which decides its settings and how long it waits. */
enum Access {
  /** Looks at a database that may not be a ledger, and changes nothing. */
  INSPECT,
  /** A running ledger's queries. */
  READ,
  /** A running ledger's writes, which must not queue behind one locked row. */
  WRITE,
  /** Opening and maintenance, which can wait for a lock. */
  MAINTAIN,
  /** Copies and migrations, which see one snapshot and may take long. */
  BULK
}
