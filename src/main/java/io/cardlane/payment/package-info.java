/**
 * Authorises, settles, cancels, refunds and recovers. Uses the adapter contract, egress and the
 * ledger.
 */
@NullMarked
package io.cardlane.payment;

import org.jspecify.annotations.NullMarked;
