package io.cardlane.cli;

import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.config.LogSettings;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.serve.logs.Logging;
import io.cardlane.tools.demo.trial.Trial;
import io.cardlane.tools.demo.trial.TrialPlan;
import io.cardlane.tools.demo.trial.TrialRequest;
import io.cardlane.tools.demo.trial.TrialStep;
import io.cardlane.tools.replay.CaseWriter;
import io.cardlane.tools.replay.SavedCases;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "pay",
    sortOptions = false,
    description =
        "Examine an adapter or a mapping at its test acquirer with payments, declines, partial refunds, lost replies and look-ups, and show both sides, masked.")
final class SandboxPayCommand extends PrintingCommand implements Callable<Integer> {
  private static final int BODY_WIDTH = 400;
  private static final int MAX_WAIT_SECONDS = 3600;
  @Mixin private ConfigOption config = new ConfigOption();

  @Option(
      names = "--merchant",
      paramLabel = "NAME",
      description = "Default: the first with a route that fits.")
  private @Nullable String merchant;

  @Option(
      names = "--acquirer",
      paramLabel = "NAME",
      description = "Default: the first test acquirer that fits.")
  private @Nullable String acquirer;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "A VTEX method, such as Elo or Pix. Default: the card's brand.")
  private @Nullable String method;

  @Option(names = "--amount", paramLabel = "AMOUNT", description = "Default: 20.99.")
  private @Nullable String amount;

  @Option(
      names = "--currency",
      paramLabel = "CODE",
      description = "Default: BRL, where the acquirer takes it.")
  private @Nullable String currency;

  @Option(
      names = "--card",
      paramLabel = "NUMBER",
      description = "A test card, never a real one. Default: one that the vendor publishes.")
  private @Nullable String card;

  @Option(names = "--expiry", paramLabel = "MM/YYYY", description = "The card's expiry.")
  private @Nullable String expiry;

  @Option(
      names = {"--csc", "--cvv"},
      paramLabel = "DIGITS",
      description = "The card's security code.")
  private @Nullable String csc;

  @Option(names = "--holder", paramLabel = "NAME", description = "The name on the card.")
  private @Nullable String holder;

  @Option(
      names = "--declined-card",
      paramLabel = "NUMBER",
      description = "A test card that the sandbox declines. Default: the adapter's own.")
  private @Nullable String declinedCard;

  @Option(
      names = "--declined-holder",
      paramLabel = "NAME",
      description = "A holder's name that the sandbox declines.")
  private @Nullable String declinedHolder;

  @Option(
      names = "--wait",
      paramLabel = "SECONDS",
      description = "How long a look-up may lag, or a Pix wait to be paid. Default: 10.")
  private int waitSeconds = 10;

  @Option(
      names = "--save",
      paramLabel = "FOLDER",
      arity = "0..1",
      fallbackValue = "",
      description =
          "Write the masked replies as cases for 'mapping test'. Default: the mapping's own folder of cases.")
  private @Nullable String save;

  @Option(names = "--full", description = "Print header names, and bodies beyond 400 characters.")
  private boolean full;

  @Mixin private JsonOption json = new JsonOption();

  private record Report(
      String payment, boolean passed, List<String> notExamined, List<TrialStep> steps) {}

  @Override
  public Integer call() {
    PrintWriter out = out();
    Settings settings = config.settings(Secrets.ACQUIRERS);
    TrialPlan plan = plan(settings);
    MappingInspector mapping = MappingInspector.of(plan.acquirer().adapter()).orElse(null);
    Path caseFile = save == null ? null : caseFile(save, mapping, plan);
    CaseWriter cases = mapping == null || caseFile == null ? null : new CaseWriter(mapping);
    MappingInspector.warningsOf(List.of(plan.acquirer()))
        .forEach(warning -> err().println("Warning: " + warning));
    // The transcript says all that the connector's warnings would.
    Logging.apply(new LogSettings(LogSettings.Level.ERROR, settings.log().format()));
    List<TrialStep> steps = new ArrayList<>();
    try {
      Trial.run(
          settings,
          plan,
          cases,
          step -> {
            steps.add(step);
            if (!json.wanted()) {
              out.println(steps.size() == 1 ? "Paying " + plan + "." + System.lineSeparator() : "");
              print(step, out);
            }
          });
    } catch (IOException unwritable) {
      throw CommandFailure.failed(
          "The temporary folder cannot be written: " + unwritable.getMessage());
    }
    boolean passed = steps.stream().noneMatch(step -> step.verdict() == TrialStep.Verdict.FAILED);
    if (json.wanted()) {
      List<String> notExamined =
          with(TrialStep.Verdict.SKIPPED, steps).map(TrialStep::name).toList();
      json.print(out, new Report(plan.toString(), passed, notExamined, steps));
    } else {
      summarize(passed, steps, out);
    }
    if (caseFile != null && cases != null) {
      write(cases, caseFile);
    }
    return passed ? Exit.DONE : Exit.CHECK_FAILED;
  }

  /** Made before the exam, so that a folder that cannot be written wastes no run. */
  private static Path caseFile(String folder, @Nullable MappingInspector mapping, TrialPlan plan) {
    if (mapping == null) {
      throw CommandFailure.usage(
          "--save is for mappings, and " + plan.acquirer().name() + " has a Java adapter.");
    }
    Path place =
        folder.isEmpty()
            ? SavedCases.folderOf(mapping)
            : Arguments.read("--save", () -> Path.of(folder));
    try {
      return Files.createDirectories(place)
          .resolve(
              "sandbox-"
                  + plan.method().name().toLowerCase(Locale.ROOT).replaceAll("\\W+", "-")
                  + ".yaml");
    } catch (IOException unwritable) {
      throw CommandFailure.usage("--save: cannot make the folder " + place + ".");
    }
  }

  private void write(CaseWriter cases, Path file) {
    if (cases.size() > 0) {
      WholeFile.replace("--save", file, cases.text());
    }
    err()
        .println(
            cases.size() > 0
                ? "Saved " + cases.size() + " cases in " + file + "."
                : "No step got far enough to be saved.");
    cases
        .leftOut()
        .forEach(
            name -> err().println("Not saved, since it means something else once masked: " + name));
  }

  private static void summarize(boolean passed, List<TrialStep> steps, PrintWriter out) {
    list("Not examined:", steps, TrialStep.Verdict.SKIPPED, out);
    list("Accepted, with the result not seen:", steps, TrialStep.Verdict.ACCEPTED, out);
    list("Failures:", steps, TrialStep.Verdict.FAILED, out);
    out.println();
    out.println(
        (passed ? "Passed: " : "Failed: ")
            + steps.stream()
                .map(step -> step.name() + " " + label(step))
                .collect(Collectors.joining(", "))
            + ".");
  }

  private static void list(
      String title, List<TrialStep> steps, TrialStep.Verdict verdict, PrintWriter out) {
    if (with(verdict, steps).findAny().isPresent()) {
      out.println();
      out.println(title);
      with(verdict, steps).forEach(step -> out.println("  " + step.name() + ": " + step.detail()));
    }
  }

  private static Stream<TrialStep> with(TrialStep.Verdict verdict, List<TrialStep> steps) {
    return steps.stream().filter(step -> step.verdict() == verdict);
  }

  private TrialPlan plan(Settings settings) {
    if (waitSeconds < 1 || waitSeconds > MAX_WAIT_SECONDS) {
      throw CommandFailure.usage("--wait takes from 1 to " + MAX_WAIT_SECONDS + " seconds.");
    }
    try {
      return TrialPlan.of(
          settings.merchants(),
          new TrialRequest(
              merchant,
              acquirer,
              method,
              amount,
              currency,
              card,
              expiry,
              csc,
              holder,
              declinedCard,
              declinedHolder,
              Duration.ofSeconds(waitSeconds)));
    } catch (TrialRequest.Mistake mistake) {
      throw CommandFailure.usage(String.valueOf(mistake.getMessage()));
    }
  }

  private void print(TrialStep step, PrintWriter out) {
    out.println(step.name() + ": " + label(step) + " (" + step.detail() + ")");
    for (TrialStep.Message message : step.messages()) {
      out.printf("  %-9s -> %-9s  %s%n", message.from(), message.to(), message.head());
      if (full && !message.headers().isEmpty()) {
        out.println("      headers: " + String.join(", ", message.headers()));
      }
      String body = message.body();
      if (!body.isBlank()) {
        out.println(
            "      "
                + (full || body.length() <= BODY_WIDTH
                    ? body
                    : body.substring(0, BODY_WIDTH) + " ... (--full shows the rest)"));
      }
    }
  }

  private static String label(TrialStep step) {
    return step.verdict().name().toLowerCase(Locale.ROOT);
  }
}
