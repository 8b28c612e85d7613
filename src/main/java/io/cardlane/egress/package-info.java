/** Every outbound call is decided by the allowlist, audited and then made here. */
@NullMarked
package io.cardlane.egress;

import org.jspecify.annotations.NullMarked;
