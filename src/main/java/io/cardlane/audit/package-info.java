/** The tamper-evident record of outbound decisions and operator actions. Uses only the model. */
@NullMarked
package io.cardlane.audit;

import org.jspecify.annotations.NullMarked;
