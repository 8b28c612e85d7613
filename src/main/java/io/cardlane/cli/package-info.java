/**
 * The command line. Each command parses its arguments, calls the package that does the work, and
 * prints.
 */
@NullMarked
package io.cardlane.cli;

import org.jspecify.annotations.NullMarked;
