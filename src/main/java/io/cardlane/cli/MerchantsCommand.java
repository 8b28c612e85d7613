package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.merchant.Onboarding;
import java.io.PrintWriter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "merchants",
    description = "Connect declared merchants to VTEX.",
    subcommands = MerchantsCommand.Code.class)
final class MerchantsCommand {
  private MerchantsCommand() {}

  @Command(
      name = "code",
      description = "Issue the one-time code with which a merchant signs in from the VTEX Admin.")
  static final class Code extends PrintingCommand implements Callable<Integer> {
    private static final Duration LONGEST = Duration.ofDays(7);
    @Mixin private ConfigOption config = new ConfigOption();
    @Mixin private JsonOption json = new JsonOption();

    @Parameters(paramLabel = "NAME", description = "The merchant's name in the settings.")
    private String merchant = "";

    @Option(names = "--valid-for", paramLabel = "TIME", description = "At most 7d. Default: 24h.")
    private String validFor = "24h";

    @Override
    public Integer call() {
      Duration life = life();
      Settings settings = config.settings(Secrets.STORE);
      List<String> names =
          settings.merchants().declared().stream().map(each -> each.merchant().id()).toList();
      if (!names.contains(merchant)) {
        throw CommandFailure.usage(
            config.file()
                + " declares no merchant "
                + merchant
                + "; it has "
                + (names.isEmpty() ? "none" : String.join(", ", names)));
      }
      Instant expiresAt;
      String code;
      try (Ledger ledger = Ledger.attach(settings.store(), Clock.systemUTC())) {
        Clock clock = ledger.clock();
        expiresAt = clock.instant().plus(life).truncatedTo(ChronoUnit.SECONDS);
        Onboarding onboarding =
            new Onboarding(settings.merchants(), ledger.values(), ledger.audit(), clock);
        code =
            onboarding
                .issueCode(merchant, expiresAt, System.getProperty("user.name"))
                .blockOptional()
                .orElseThrow()
                .reveal();
      } catch (LedgerException | LedgerUnavailableException e) {
        throw CommandFailure.usage(String.valueOf(e.getMessage()));
      }
      PrintWriter out = out();
      if (json.wanted()) {
        json.print(out, new Issued(merchant, code, expiresAt));
      } else {
        out.println(code);
        out.println(
            "It works once, until "
                + expiresAt
                + ", and gives "
                + merchant
                + "'s AppKey and AppToken to whoever uses it.");
      }
      return Exit.DONE;
    }

    private Duration life() {
      Duration life = Arguments.duration("--valid-for", validFor);
      if (life.toSeconds() < 1 || life.compareTo(LONGEST) > 0) {
        throw CommandFailure.usage("--valid-for must be between 1s and 7d");
      }
      return life;
    }
  }

  record Issued(String merchant, String code, Instant expiresAt) {}
}
