package io.cardlane.cli;

import picocli.CommandLine.Command;

@Command(
    name = "audit",
    description = "Read and verify the audit log.",
    subcommands = {AuditListCommand.class, AuditVerifyCommand.class})
final class AuditCommand {}
