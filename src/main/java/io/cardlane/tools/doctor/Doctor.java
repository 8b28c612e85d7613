package io.cardlane.tools.doctor;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.Audit;
import io.cardlane.certs.CertificateFacts;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.review.Finding;
import io.cardlane.review.Lint;
import io.cardlane.review.LintResult;
import io.cardlane.serve.tls.CertificateSurvey;
import io.cardlane.serve.tls.Certificates;
import io.cardlane.yaml.InvalidFileException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.LocalDate;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Runs the steps in order, and hands over each result as soon as it is known. */
public final class Doctor {
  private final Settings settings;

  private final Clock clock;
  private final Consumer<Check> report;

  private Doctor(Settings settings, Clock clock, Consumer<Check> report) {
    this.settings = settings;

    this.clock = clock;
    this.report = report;
  }

  /**
   * @throws InvalidFileException if the settings are too wrong for any other step
   */
  public static void examine(Path file, boolean offline, Clock clock, Consumer<Check> report) {

    Settings settings;
    boolean complete = true;
    try {
      settings = Settings.read(file, Secrets.ALL);
      report.accept(Check.ok("settings", file + " is valid"));
    } catch (InvalidFileException mistakes) {
      // Someone who has only the acquirer's keys so far can still learn whether those work.
      settings = Settings.read(file, Secrets.ACQUIRERS);
      complete = false;
      mistakes
          .problems()
          .forEach(
              problem ->
                  report.accept(
                      Check.failed(
                          "settings", problem.toString(), "serve needs it; sandbox pay does not")));
    }
    new Doctor(settings, clock, report).run(complete, offline);
  }

  private void run(boolean complete, boolean offline) {
    if (settings.egress().gateway() == null) {
      report.accept(
          Check.warning(
              "settings",
              "callbacks will carry no VTEX credentials",
              "set gateway.appKey and gateway.appToken before going live"));
    }
    MappingInspector.warningsOf(settings.acquirers())
        .forEach(
            warning ->
                report.accept(
                    Check.warning(
                        "mapping",
                        warning.toString(),
                        "correct that line; `cardlane mapping test` fails until then")));
    CredentialForms.check(settings).forEach(report);
    Paths.check(settings.acquirers()).forEach(report);
    Policy policy = allowlist();
    boolean certificatesLoad = certificates();
    try (Ledger ledger = complete ? store() : skipStore()) {
      if (offline) {
        report.accept(Check.skipped("network", "offline"));
      } else if (policy == null || !certificatesLoad) {
        report.accept(
            Check.skipped("network", "it needs the allowlist and the certificates to load"));
      } else {
        Audit audit = ledger == null ? event -> Mono.empty() : ledger.audit();
        List<PaymentView> recent = ledger == null ? List.of() : recentPayments(ledger);
        try (AcquirerChecks acquirers = new AcquirerChecks(settings, policy, audit, clock)) {
          settings.acquirers().forEach(acquirer -> acquirers.check(acquirer, recent, report));
        }
      }
    }
  }

  /** The policy, unless it is unfit to enforce. */
  private @Nullable Policy allowlist() {
    PolicyFiles files = PolicyFiles.in(settings.allowlist());
    LintResult findings = Lint.check(files.read(), settings.acquirers(), LocalDate.now(clock));
    for (Finding error : findings.errors()) {
      report.accept(
          Check.failed(
              "allowlist",
              error.toString(),
              "edit "
                  + files.folder()
                  + "; `cardlane allowlist suggest` prints the entries that the adapters need"));
    }
    if (!findings.warnings().isEmpty()) {
      report.accept(
          Check.warning(
              "allowlist",
              findings.tally() + "; warnings block no payment",
              "`cardlane allowlist check` lists them"));
    } else if (findings.errors().isEmpty()) {
      report.accept(Check.ok("allowlist", "it covers every call that the adapters make"));
    }
    try {
      return files.enforceable();
    } catch (InvalidFileException reportedAbove) {
      return null;
    }
  }

  /** Whether outbound TLS can be set up. */
  private boolean certificates() {
    List<CertificateFacts> all =
        CertificateSurvey.withKeys(settings.certificateUses(), clock.instant());
    for (CertificateFacts facts : all) {
      String fix =
          "see " + facts.use() + " in the settings; `cardlane certs check` shows the details";
      String name = facts.notAfter() == null ? "" : facts.subject() + ": ";
      facts
          .errors()
          .forEach(error -> report.accept(Check.failed("certificates", name + error, fix)));
      facts
          .warnings()
          .forEach(warning -> report.accept(Check.warning("certificates", name + warning, fix)));
    }
    if (all.stream().allMatch(facts -> facts.errors().isEmpty() && facts.warnings().isEmpty())) {
      report.accept(
          Check.ok(
              "certificates",
              all.isEmpty()
                  ? "none named; outbound TLS trusts the JDK's authorities"
                  : all.size() + " checked"));
    }
    try {
      Certificates.readOnce(settings.egress());
      return true;
    } catch (CertificateFileException reportedAbove) {
      return false;
    }
  }

  /** The ledger, if there is one already: doctor creates nothing. */
  private @Nullable Ledger store() {
    StoreSettings store = settings.store();
    try {
      if (Ledger.exists(store)) {
        Ledger ledger = Ledger.attach(store, clock);
        report.accept(Check.ok("store", store.database() + " opens with its key"));
        return ledger;
      }
      report.accept(
          store.database() instanceof Database.Sqlite file && !canCreate(file.path())
              ? Check.failed(
                  "store",
                  file + " cannot be created",
                  "point store.path into a folder that this user may write to")
              : Check.ok("store", "serve will create the ledger in " + store.database()));
    } catch (LedgerException unusable) {
      report.accept(
          Check.failed(
              "store", String.valueOf(unusable.getMessage()), "see store in the settings"));
    }
    return null;
  }

  private List<PaymentView> recentPayments(Ledger ledger) {
    try {
      return requireNonNull(
          new PaymentDesk(ledger.payments(), ledger.audit(), clock)
              .newest(ReadBack.SAMPLE)
              .block());
    } catch (LedgerUnavailableException unreadable) {
      report.accept(
          Check.failed(
              "store", String.valueOf(unreadable.getMessage()), "see store in the settings"));
      return List.of();
    }
  }

  private @Nullable Ledger skipStore() {
    report.accept(Check.skipped("store", "it needs complete settings"));
    return null;
  }

  private static boolean canCreate(Path file) {
    Path folder = file.toAbsolutePath().getParent();
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    return folder != null && Files.isDirectory(folder) && Files.isWritable(folder);
  }
}
