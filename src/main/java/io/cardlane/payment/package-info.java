/**
 * Runs the payment rules: loads, decides, saves, calls and answers. Uses the adapter contract,
 * egress and the ledger.
 */
@NullMarked
package io.cardlane.payment;

import org.jspecify.annotations.NullMarked;
