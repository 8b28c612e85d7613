/** Turns the sandbox's Gateway on any connector and judges its answers. Never loaded by serve. */
@NullMarked
package io.cardlane.tools.conformance;

import org.jspecify.annotations.NullMarked;
