/** Writes the folder of a new deployment. It opens no connection and replaces no file. */
@NullMarked
package io.cardlane.tools.init;

import org.jspecify.annotations.NullMarked;
