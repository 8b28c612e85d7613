package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.review.report.AuditTrail;
import io.cardlane.review.report.Evidence;
import io.cardlane.review.report.Report;
import io.cardlane.serve.tls.CertificateSurvey;
import io.cardlane.yaml.InvalidFileException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "report", description = "Write the security review as one HTML file.")
final class AllowlistReportCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "Where to write the HTML.")
  Path file = Path.of("");

  @Override
  public Integer call() {
    Settings settings = config.settings(Secrets.NONE);
    Instant now = Instant.now();
    Report report =
        Report.of(
            new Evidence(
                settings.server().name(),
                AllowlistCommand.files(settings).read(),
                settings.acquirers(),
                auditTrail(),
                settings.store().auditRetention(),
                CertificateSurvey.of(
                    withCertificatePasswords().orElse(settings).certificateUses(), now),
                settings.traceCollector(),
                now));
    write(report.html());
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, report.findings().json().put("report", file.toString()));
    } else {
      out.println("Wrote " + file + ": " + report.findings().tally());
    }
    return Exit.DONE;
  }

  /** Without them, only a PKCS#12 file stays closed, and its row says so. */
  private Optional<Settings> withCertificatePasswords() {
    try {
      return Optional.of(config.settings(Secrets.CERTIFICATES));
    } catch (InvalidFileException unset) {
      return Optional.empty();
    }
  }

  /** A reviewer without the store's key still gets a report, which says what it lacks. */
  private AuditTrail auditTrail() {
    try {
      StoreSettings store = config.settings(Secrets.STORE).store();
      if (!Ledger.exists(store)) {
        return AuditTrail.NONE;
      }
      try (Ledger ledger = Ledger.attach(store, Clock.systemUTC())) {
        return AuditTrail.of(ledger.auditLog());
      }
    } catch (InvalidFileException | LedgerException | LedgerUnavailableException e) {
      String reason = String.valueOf(e.getMessage());
      err().println("The report leaves out the audit log: " + reason);
      return AuditTrail.unreadable(reason);
    }
  }

  private void write(String html) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw CommandFailure.usage(
          file + " is a folder; give --out a file's name, such as report.html");
    }
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Files.writeString(file, html);
    } catch (IOException e) {
      throw CommandFailure.usage(
          file + " cannot be written; check the folder's permissions and free space");
    }
  }
}
