package io.cardlane.cli;

import picocli.CommandLine.Command;

@Command(
    name = "sandbox",
    description = "Play VTEX on this machine, in front of your own acquirer's sandbox.",
    subcommands = SandboxPayCommand.class)
final class SandboxCommand {}
