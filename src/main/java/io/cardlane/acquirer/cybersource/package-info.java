/** Cybersource's REST API, whose signature covers a body that only Secure Proxy sees whole. */
@NullMarked
package io.cardlane.acquirer.cybersource;

import org.jspecify.annotations.NullMarked;
