/** Values that every package shares: money, secrets, card tokens, outcomes. Uses nothing else. */
@NullMarked
package io.cardlane.model;

import org.jspecify.annotations.NullMarked;
