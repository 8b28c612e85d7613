/** Runs a mapping's saved replies and webhooks. No network, ledger or clock. */
@NullMarked
package io.cardlane.tools.replay;

import org.jspecify.annotations.NullMarked;
