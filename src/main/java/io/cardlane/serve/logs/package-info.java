/** Masks, formats and writes the log. A thread that logs never waits for the output. */
@NullMarked
package io.cardlane.serve.logs;

import org.jspecify.annotations.NullMarked;
