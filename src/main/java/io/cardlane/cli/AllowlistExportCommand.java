package io.cardlane.cli;

import io.cardlane.allowlist.Policy;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.Exports;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    description = "Print the allowlist for VTEX, a firewall or a spreadsheet.")
final class AllowlistExportCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private ConfigOption config = new ConfigOption();

  @Option(
      names = "--format",
      required = true,
      paramLabel = "FORMAT",
      description = {
        "vtex-io: outbound-access policies for a manifest.",
        "ticket: the request that VTEX allow the secure lane's URLs.",
        "hosts: host:port lines for a firewall or egress proxy.",
        "csv: every entry with its review record."
      })
  String format = "";

  @Override
  public Integer call() {
    Settings settings = config.settings(Secrets.NONE);
    Policy policy = AllowlistCommand.files(settings).enforceable();
    PrintWriter out = out();
    switch (format.toLowerCase(Locale.ROOT)) {
      case "vtex-io" -> new JsonOption().print(out, Exports.vtexIo(policy));
      case "ticket" ->
          out.print(
              Exports.ticket(settings.server().name(), policy)
                  .orElseThrow(
                      () ->
                          CommandFailure.failed(
                              "The secure lane allows no URL, so there is nothing to ask VTEX for.")));
      case "hosts" -> out.print(Exports.hosts(policy));
      case "csv" -> out.print(Exports.csv(policy));
      default -> throw CommandFailure.usage("--format must be one of: vtex-io, ticket, hosts, csv");
    }
    if (!policy.denyEntries().isEmpty() && !format.equalsIgnoreCase("csv")) {
      err()
          .println(
              "This format cannot hold deny entries, so it may permit more than Cardlane does.");
    }
    return Exit.DONE;
  }
}
