/** Reads, checks and issues certificates and keys. Uses only the model, and no network. */
@NullMarked
package io.cardlane.certs;

import org.jspecify.annotations.NullMarked;
