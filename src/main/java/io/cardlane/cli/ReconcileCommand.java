package io.cardlane.cli;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.AuditEvent;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.Ledger;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.model.Alerts;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.state.Moment;
import io.cardlane.reconcile.RunLog;
import io.cardlane.reconcile.RunSummary;
import io.cardlane.reconcile.StatementRun;
import io.cardlane.reconcile.TotalsRun;
import io.cardlane.reconcile.statement.StatementFile;
import io.cardlane.review.Escapes;
import io.cardlane.serve.tls.Certificates;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.Spelling;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "reconcile",
    description =
        "Compare payments with their acquirers' totals or with a statement, and book what the ledger lacks.",
    sortOptions = false)
final class ReconcileCommand extends PrintingCommand implements Callable<Integer> {
  private static final Duration USUAL_PERIOD = Duration.ofDays(2);

  @Mixin private ConfigOption config = new ConfigOption();

  @Option(
      names = "--from",
      paramLabel = "DATE",
      description = "Payments that last changed on this day (UTC) or later. Default: two days.")
  private @Nullable String from;

  @Option(names = "--to", paramLabel = "DATE", description = "And on this day or earlier.")
  private @Nullable String to;

  @Option(names = "--merchant", paramLabel = "NAME", description = "Only this merchant's.")
  private @Nullable String merchant;

  @Mixin private JsonOption json = new JsonOption();

  @Option(names = "--csv", description = "Print the differences as CSV.")
  private boolean csv;

  @ArgGroup(exclusive = false, heading = "%nAgainst a statement:%n")
  private @Nullable StatementArguments statement;

  @Override
  public Integer call() {
    if (csv && json.wanted()) {
      throw CommandFailure.usage("Give --json or --csv, not both");
    }
    if (statement != null && (from != null || to != null)) {
      throw CommandFailure.usage("A statement is read whole, so leave out --from and --to");
    }
    Settings settings = config.settings(statement == null ? Secrets.ALL : Secrets.STORE);
    try (Ledger ledger = Ledger.attach(settings.store(), Clock.systemUTC());
        ReconcileOutput output =
            new ReconcileOutput(
                json.wanted()
                    ? ReconcileOutput.Form.JSON
                    : csv ? ReconcileOutput.Form.CSV : ReconcileOutput.Form.TEXT,
                out(),
                err(),
                isWatched())) {
      RunSummary run =
          statement == null
              ? againstTotals(settings, ledger, output)
              : againstStatement(statement, settings, ledger, output);
      requireKnownMerchant(settings.merchants(), run);
      return run.differences() > 0 || run.unanswered() > 0 ? Exit.CHECK_FAILED : Exit.DONE;
    } catch (UncheckedIOException failure) {
      throw CommandFailure.failed(String.valueOf(failure.getMessage()));
    }
  }

  private RunSummary againstTotals(Settings settings, Ledger ledger, ReconcileOutput output) {
    Instant now = ledger.clock().instant();
    Instant end = to == null ? now : Moment.earlier(now, day("--to", to).plus(1, ChronoUnit.DAYS));
    Instant start = from == null ? end.minus(USUAL_PERIOD) : day("--from", from);
    if (!start.isBefore(end)) {
      throw CommandFailure.usage("--from must not be after --to, or in the future");
    }
    Policy policy = PolicyFiles.in(settings.allowlist()).enforceable();
    MerchantSettings merchants = settings.merchants();
    Alerts shownInTheResult = (alert, message) -> {};
    try (HttpEgress egress =
        new HttpEgress(
            settings.egress(),
            Certificates.readOnce(settings.egress()),
            List.of(),
            () -> policy,
            ledger.audit(),
            shownInTheResult,
            EgressRegistries.standalone(new SimpleMeterRegistry()),
            Clock.systemUTC())) {
      Accounts accounts =
          new Accounts(
              merchants.acquirersWith(settings.acquirers()),
              merchants.merchants(),
              ledger.values());
      TotalsRun run =
          new TotalsRun(
              new TotalsRun.Parts(
                  ledger, accounts, egress, shownInTheResult, settings.reconciliation()),
              merchant,
              output);
      String name = "Command" + (merchant == null ? "" : " for " + merchant);
      RunSummary summary =
          recorded(ledger, "totals, " + start + " to " + end, () -> run.check(name, start, end));
      output.end(summary, Map.of());
      return summary;
    }
  }

  private RunSummary againstStatement(
      StatementArguments arguments, Settings settings, Ledger ledger, ReconcileOutput output) {
    Acquirer acquirer = arguments.acquirerAmong(settings.acquirers());
    String name = "Statement " + arguments.file().getFileName() + " of " + acquirer.name();
    try {
      StatementFile file =
          new StatementFile(
              arguments.file(),
              acquirer.adapter().statementLayout().orElse(null),
              arguments.options());
      StatementRun run = new StatementRun(ledger, acquirer, merchant, output);
      RunSummary summary = recorded(ledger, name, () -> run.check(name, file));
      output.end(summary, file.passedOver());
      return summary;
    } catch (InvalidFileException mistake) {
      throw CommandFailure.usage(Escapes.line(String.valueOf(mistake.getMessage())));
    }
  }

  private RunSummary recorded(Ledger ledger, String detail, Supplier<RunSummary> run) {
    String operator = System.getProperty("user.name");
    ledger
        .audit()
        .record(new AuditEvent.OperatorAction(operator, "reconcile", merchant, null, detail))
        .block();
    RunSummary summary = run.get();
    new RunLog(ledger.values()).add(summary).block();
    return summary;
  }

  /** A mistyped name would check nothing, and pass. One that has payments may have been removed. */
  private void requireKnownMerchant(MerchantSettings merchants, RunSummary run) {
    List<String> names = merchants.declared().stream().map(each -> each.merchant().id()).toList();
    if (merchant != null && !names.contains(merchant) && run.checked() + run.notChecked() == 0) {
      throw CommandFailure.usage(
          "No merchant %s is declared or has such payments; %s"
              .formatted(Escapes.line(merchant), Spelling.hint(merchant, names)));
    }
  }

  /** Linux can tell whether standard error is a terminal even while the result goes to a file. */
  private static boolean isWatched() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException notLinux) {
      return Ansi.AUTO.enabled();
    }
  }

  private static Instant day(String option, String text) {
    return Arguments.read(option, () -> Scalars.date(text))
        .atStartOfDay(ZoneOffset.UTC)
        .toInstant();
  }
}
