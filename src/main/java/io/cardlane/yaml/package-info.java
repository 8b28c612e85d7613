/**
 * Reads the YAML files that people write, and reports every mistake with its file, line and fix.
 */
@NullMarked
package io.cardlane.yaml;

import org.jspecify.annotations.NullMarked;
