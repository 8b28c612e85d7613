/**
 * The adapter contract. Adapters build calls and read replies: no I/O, clock, Spring or Reactor.
 */
@NullMarked
package io.cardlane.acquirer;

import org.jspecify.annotations.NullMarked;
