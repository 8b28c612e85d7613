package io.cardlane.cli;

import picocli.CommandLine.Command;

@Command(
    name = "mapping",
    description = "Work on the file that describes an acquirer's API.",
    subcommands = MappingTestCommand.class)
final class MappingCommand {}
