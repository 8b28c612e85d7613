/** Wires the parts into a running connector, serves the admin port, and shuts down in order. */
@NullMarked
package io.cardlane.serve;

import org.jspecify.annotations.NullMarked;
