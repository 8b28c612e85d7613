package io.cardlane.config;

import io.cardlane.reconcile.ReconcileSettings;
import io.cardlane.yaml.YamlNode;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** Reads {@code reconciliation}. */
final class ReconciliationSection {
  private ReconciliationSection() {}

  static ReconcileSettings read(YamlNode section) {
    ReconcileSettings usual = ReconcileSettings.DEFAULTS;
    section.keys("dailyAt", "perSecond");
    return new ReconcileSettings(
        section
            .get("dailyAt")
            .as(ReconciliationSection::time)
            .orElse(Optional.ofNullable(usual.dailyAt()))
            .orElse(null),
        section.get("perSecond").integer(1, 1000).orElse(usual.perSecond()));
  }

  private static Optional<LocalTime> time(String text) {
    try {
      return text.strip().equalsIgnoreCase("off")
          ? Optional.empty()
          : Optional.of(LocalTime.parse(text.strip(), DateTimeFormatter.ofPattern("H:mm")));
    } catch (DateTimeParseException wrong) {
      throw new IllegalArgumentException("must be a time of day in UTC, such as 06:00, or off");
    }
  }
}
