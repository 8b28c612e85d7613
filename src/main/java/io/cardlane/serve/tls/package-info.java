/** Reads certificate files, follows their renewal, and gives the ports their SSL bundles. */
@NullMarked
package io.cardlane.serve.tls;

import org.jspecify.annotations.NullMarked;
