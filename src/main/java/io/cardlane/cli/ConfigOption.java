package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code --config} option, as a picocli mixin. */
final class ConfigOption {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The settings file. Default: config/cardlane.yaml.")
  private Path file = Path.of("config", "cardlane.yaml");

  Path file() {
    return file;
  }

  Settings settings(Secrets needed) {
    return Settings.read(file, needed);
  }
}
