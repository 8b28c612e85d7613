/**
 * A real connector among the sandbox's parties: the tour and the shop page. May use every package
 * but cli.
 */
@NullMarked
package io.cardlane.tools.demo;

import org.jspecify.annotations.NullMarked;
