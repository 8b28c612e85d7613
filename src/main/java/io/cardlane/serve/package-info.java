/**
 * Runs the connector as a Spring Boot application, alone or inside another. No code outside this
 * package and those under it touches Boot.
 */
@NullMarked
package io.cardlane.serve;

import org.jspecify.annotations.NullMarked;
