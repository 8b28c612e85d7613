/**
 * What each event does to a payment, and which call or answer follows. No network, database or
 * clock: a rule may run again if another node saves first.
 */
@NullMarked
package io.cardlane.payment.rules;

import org.jspecify.annotations.NullMarked;
