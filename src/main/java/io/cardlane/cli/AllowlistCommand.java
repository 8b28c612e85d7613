package io.cardlane.cli;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Settings;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
    name = "allowlist",
    description = "Review where calls can go, who approved it, and where they went.",
    subcommands = {
      AllowlistCheckCommand.class,
      AllowlistExplainCommand.class,
      AllowlistSuggestCommand.class,
      AllowlistDiffCommand.class,
      AllowlistExportCommand.class,
      AllowlistReportCommand.class
    })
final class AllowlistCommand {
  private AllowlistCommand() {}

  /** Named relative to the working directory if they lie under it, as people and editors expect. */
  static PolicyFiles files(Settings settings) {
    Path folder = settings.allowlist();
    Path here = Path.of("").toAbsolutePath();
    return PolicyFiles.in(
        folder.startsWith(here) && !folder.equals(here) ? here.relativize(folder) : folder);
  }
}
