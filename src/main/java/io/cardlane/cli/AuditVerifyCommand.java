package io.cardlane.cli;

import io.cardlane.audit.Head;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.config.Secrets;
import io.cardlane.ledger.Ledger;
import java.io.PrintWriter;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "verify",
    description = "Check that no record was changed, removed or reordered. Exits 1 if one was.")
final class AuditVerifyCommand extends PrintingCommand implements Callable<Integer> {
  record Report(
      boolean intact, long records, List<String> heads, List<IntegrityReport.Fault> faults) {}

  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

  @Option(
      names = "--head",
      paramLabel = "NODE:NUMBER:HASH",
      description = "A head from a node's log, to show a tail that was cut off. Repeatable.")
  private List<String> heads = new ArrayList<>();

  @Override
  public Integer call() {
    List<Head> logged =
        heads.stream().map(head -> Arguments.read("--head:", () -> Head.parse(head))).toList();
    IntegrityReport result;
    try (Ledger ledger = Ledger.attach(config.settings(Secrets.STORE).store(), Clock.systemUTC())) {
      result = ledger.auditLog().verify(logged);
    }
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(
          out,
          new Report(
              result.intact(),
              result.records(),
              result.heads().stream().map(Head::toString).toList(),
              result.faults()));
    } else if (result.intact()) {
      out.println("The audit log is intact: " + result.records() + " records.");
      result.heads().forEach(head -> out.println("  head " + head));
    } else {
      out.println("The audit log was altered:");
      // A node's name comes from the very rows that were tampered with.
      result
          .faults()
          .forEach(fault -> out.println("  " + fault.message().replaceAll("\\p{Cc}", "?")));
    }
    return result.intact() ? Exit.DONE : Exit.CHECK_FAILED;
  }
}
