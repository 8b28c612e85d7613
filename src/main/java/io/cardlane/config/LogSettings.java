package io.cardlane.config;

/** The {@code log} settings. The level is Cardlane's own: libraries never log below warnings. */
public record LogSettings(Level level, Format format) {
  public enum Level {
    DEBUG,
    INFO,
    WARN,
    ERROR,
    OFF
  }

  public enum Format {
    TEXT,
    JSON
  }
}
