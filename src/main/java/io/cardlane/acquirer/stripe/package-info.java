/** Stripe's PaymentIntents: form bodies, idempotency keys and signed webhooks. */
@NullMarked
package io.cardlane.acquirer.stripe;

import org.jspecify.annotations.NullMarked;
