package io.cardlane.cli;

import io.cardlane.config.LogSettings;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.serve.logs.Logging;
import io.cardlane.tools.demo.trial.Trial;
import io.cardlane.tools.demo.trial.TrialPlan;
import io.cardlane.tools.demo.trial.TrialRequest;
import io.cardlane.tools.demo.trial.TrialStep;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "pay",
    sortOptions = false,
    description =
        "Authorise, look up, capture, refund and cancel a test payment at a test acquirer, and show both sides, masked.")
final class SandboxPayCommand extends PrintingCommand implements Callable<Integer> {
  private static final int BODY_WIDTH = 400;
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

  @Option(names = "--full", description = "Print header names, and bodies beyond 400 characters.")
  private boolean full;

  @Mixin private JsonOption json = new JsonOption();

  private record Report(String payment, boolean passed, List<TrialStep> steps) {}

  @Override
  public Integer call() {
    PrintWriter out = out();
    Settings settings = config.settings(Secrets.ACQUIRERS);
    TrialPlan plan = plan(settings);
    // The transcript says all that the connector's warnings would.
    Logging.apply(new LogSettings(LogSettings.Level.ERROR, settings.log().format()));
    List<TrialStep> steps = new ArrayList<>();
    try {
      Trial.run(
          settings,
          plan,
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
      json.print(out, new Report(plan.toString(), passed, steps));
    } else {
      out.println();
      out.println(
          (passed ? "Passed: " : "Failed: ")
              + steps.stream()
                  .map(step -> step.name() + " " + label(step))
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return passed ? Exit.DONE : Exit.CHECK_FAILED;
  }

  private TrialPlan plan(Settings settings) {
    try {
      return TrialPlan.of(
          settings.merchants(),
          new TrialRequest(
              merchant, acquirer, method, amount, currency, card, expiry, csc, holder));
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
