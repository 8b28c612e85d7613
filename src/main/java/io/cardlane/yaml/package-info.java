/**
 * Reads the YAML files that people write, and reports every mistake with its file, line and fix. It
 * also reads the text files in the jar.
 */
@NullMarked
package io.cardlane.yaml;

import org.jspecify.annotations.NullMarked;
