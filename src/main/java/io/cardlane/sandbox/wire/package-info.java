/** The sandbox's own HTTP server and client, which share nothing with the connector's. */
@NullMarked
package io.cardlane.sandbox.wire;

import org.jspecify.annotations.NullMarked;
