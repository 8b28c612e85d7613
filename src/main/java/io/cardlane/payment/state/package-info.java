/**
 * What is stored of a payment: its two sides, its calls, their invariants and the document's form.
 * No network, database or clock.
 */
@NullMarked
package io.cardlane.payment.state;

import org.jspecify.annotations.NullMarked;
