/**
 * Holds many payments against their acquirers: by totals or by a statement, daily or on demand. A
 * run blocks its own thread. Uses the payment core and the ledger.
 */
@NullMarked
package io.cardlane.reconcile;

import org.jspecify.annotations.NullMarked;
