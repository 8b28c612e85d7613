/** Reads statements as portals and spreadsheets save them. No network, ledger or clock. */
@NullMarked
package io.cardlane.reconcile.statement;

import org.jspecify.annotations.NullMarked;
