/**
 * The adapter that a YAML file describes, with JSLT for its expressions. No network, files or
 * clock.
 */
@NullMarked
package io.cardlane.acquirer.mapping;

import org.jspecify.annotations.NullMarked;
