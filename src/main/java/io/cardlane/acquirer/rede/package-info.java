/** e.Rede's API v2: OAuth, JSON, and a unique reference as the only guard against repeats. */
@NullMarked
package io.cardlane.acquirer.rede;

import org.jspecify.annotations.NullMarked;
