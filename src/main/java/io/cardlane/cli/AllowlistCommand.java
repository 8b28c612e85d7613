package io.cardlane.cli;

import picocli.CommandLine.Command;

@Command(
    name = "allowlist",
    description = "Review where calls can go, who approved it, and where they went.",
    subcommands = {
      AllowlistCheck.class,
      AllowlistExplain.class,
      AllowlistSuggest.class,
      AllowlistDiff.class,
      AllowlistExport.class,
      AllowlistReport.class
    })
final class AllowlistCommand {}
