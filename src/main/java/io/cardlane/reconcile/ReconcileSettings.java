package io.cardlane.reconcile;

import java.time.LocalTime;
import org.jspecify.annotations.Nullable;

/**
 * The {@code reconciliation} settings.
 *
 * @param dailyAt in UTC; null if there is no daily run
 * @param perSecond the most payments that a run asks acquirers about in a second
 */
public record ReconcileSettings(@Nullable LocalTime dailyAt, int perSecond) {
  public static final ReconcileSettings DEFAULTS = new ReconcileSettings(LocalTime.of(6, 0), 10);
}
