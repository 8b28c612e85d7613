/** The Banco Central's Pix API, in its standard form and in Efí's dialect. */
@NullMarked
package io.cardlane.acquirer.pix;

import org.jspecify.annotations.NullMarked;
