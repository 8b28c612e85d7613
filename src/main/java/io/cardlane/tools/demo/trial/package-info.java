/**
 * Takes a test payment through a deployment's own acquirer sandbox, with the Gateway and Secure
 * Proxy played locally.
 */
@NullMarked
package io.cardlane.tools.demo.trial;

import org.jspecify.annotations.NullMarked;
