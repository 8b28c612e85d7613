/** Adyen's Checkout API v71: no look-up, and operations that finish by webhook. */
@NullMarked
package io.cardlane.acquirer.adyen;

import org.jspecify.annotations.NullMarked;
