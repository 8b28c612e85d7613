/**
 * VTEX's wire: the public server, its routes, parsing and answers. Uses payment and merchant, and
 * holds no payment rule.
 */
@NullMarked
package io.cardlane.protocol;

import org.jspecify.annotations.NullMarked;
