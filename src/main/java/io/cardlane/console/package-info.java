/**
 * The operator's pages and JSON on the admin port. It reads state, and acts only through the
 * payment desk.
 */
@NullMarked
package io.cardlane.console;

import org.jspecify.annotations.NullMarked;
