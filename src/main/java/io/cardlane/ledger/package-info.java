/**
 * Durable payments, audit records and small values on SQLite or PostgreSQL. It knows no payment
 * rule.
 */
@NullMarked
package io.cardlane.ledger;

import org.jspecify.annotations.NullMarked;
