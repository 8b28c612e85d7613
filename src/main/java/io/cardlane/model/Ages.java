package io.cardlane.model;

import java.time.Duration;

/** Says how old something is, in one coarse unit. */
public final class Ages {
  private Ages() {}

  public static String of(Duration age) {
    if (age.toDays() > 1) {
      return age.toDays() + " days";
    }
    if (age.toHours() > 1) {
      return age.toHours() + " h";
    }
    return age.toMinutes() > 1 ? age.toMinutes() + " min" : Math.max(0, age.toSeconds()) + " s";
  }
}
