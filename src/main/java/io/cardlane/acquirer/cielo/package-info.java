/**
 * Cielo's E-commerce API 3.0: cards and bank invoices, a separate query host, and no idempotency.
 */
@NullMarked
package io.cardlane.acquirer.cielo;

import org.jspecify.annotations.NullMarked;
