/**
 * Examines a deployment step by step and says how to fix each failure. It may use any package but
 * cli.
 */
@NullMarked
package io.cardlane.tools.doctor;

import org.jspecify.annotations.NullMarked;
