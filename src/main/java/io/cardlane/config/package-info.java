/**
 * Reads and checks the settings file, into the records that the other packages own. It opens no
 * connection.
 */
@NullMarked
package io.cardlane.config;

import org.jspecify.annotations.NullMarked;
