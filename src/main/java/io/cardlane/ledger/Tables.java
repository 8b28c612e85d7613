package io.cardlane.ledger;

/** What the writer writes to. */
record Tables(Keys keys, PaymentWrites payments, AuditTable audit) {}
