/** Logs, alerts and the metrics registry. Nothing here blocks the thread that calls it. */
@NullMarked
package io.cardlane.telemetry;

import org.jspecify.annotations.NullMarked;
