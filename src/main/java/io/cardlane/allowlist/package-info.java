/** Reads the outbound policy and decides each call. A decision touches no file and no network. */
@NullMarked
package io.cardlane.allowlist;

import org.jspecify.annotations.NullMarked;
