/** Identities and trust as values, and an authority for local TLS. It reads no file. */
@NullMarked
package io.cardlane.certs;

import org.jspecify.annotations.NullMarked;
