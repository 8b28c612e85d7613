package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.ledger.LedgerException;
import io.cardlane.tools.doctor.Check;
import io.cardlane.tools.doctor.WebhookRegistration;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "webhook",
    description = "Tell acquirers where to send webhooks.",
    subcommands = WebhookCommand.Register.class)
final class WebhookCommand {
  private WebhookCommand() {}

  @Command(
      name = "register",
      description =
          "Register a merchant's webhook URL with acquirers that take it through their API.")
  static final class Register extends PrintingCommand implements Callable<Integer> {
    @Mixin private ConfigOption config = new ConfigOption();
    @Mixin private JsonOption json = new JsonOption();

    @Parameters(paramLabel = "NAME", description = "The merchant's name in the settings.")
    private String merchant = "";

    @Option(names = "--replace", description = "Take the place of another URL that is registered.")
    private boolean replace;

    @Override
    public Integer call() {
      List<Check> results;
      try {
        results =
            WebhookRegistration.register(
                config.settings(Secrets.ALL), merchant, replace, Clock.systemUTC());
      } catch (LedgerException e) {
        throw CommandFailure.usage(String.valueOf(e.getMessage()));
      }
      if (results.isEmpty()) {
        throw CommandFailure.usage(
            config.file()
                + " declares no merchant "
                + merchant
                + " with an acquirer that registers webhooks through its API");
      }
      boolean passed = results.stream().noneMatch(Check::hasFailed);
      if (json.wanted()) {
        json.print(out(), new DoctorCommand.Report(passed, results));
      } else {
        results.forEach(result -> DoctorCommand.print(out(), result));
      }
      return passed ? Exit.DONE : Exit.CHECK_FAILED;
    }
  }
}
