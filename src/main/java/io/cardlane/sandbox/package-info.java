/**
 * The other parties, on loopback: VTEX's Gateway and Secure Proxy, and acquirers that keep books.
 * The only code that holds a card number; a serving connector never loads it. May use model,
 * allowlist and certs.
 */
@NullMarked
package io.cardlane.sandbox;

import org.jspecify.annotations.NullMarked;
