package io.cardlane.cli;

import static java.util.Objects.requireNonNull;

import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.merchant.Onboarding;
import io.cardlane.yaml.Scalars;
import java.io.PrintWriter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "merchants",
    description = "Connect declared merchants to VTEX.",
    subcommands = MerchantsCommand.Code.class)
final class MerchantsCommand {
  private MerchantsCommand() {}

  @Command(
      name = "code",
      description = "Issue the one-time code with which a merchant signs in from the VTEX Admin.")
  static final class Code implements Callable<Integer> {
    private static final Duration LONGEST = Duration.ofDays(7);

    @Spec private @Nullable CommandSpec spec;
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
      Clock clock = Clock.systemUTC();
      Instant expiresAt = clock.instant().plus(life).truncatedTo(ChronoUnit.SECONDS);
      String code;
      try (Ledger ledger = Ledger.attach(settings.store(), clock)) {
        Onboarding onboarding =
            new Onboarding(settings.merchants(), ledger.shelf(), ledger.audit(), clock);
        code =
            onboarding
                .issueCode(merchant, expiresAt, System.getProperty("user.name"))
                .blockOptional()
                .orElseThrow()
                .reveal();
      } catch (LedgerException | LedgerUnavailableException e) {
        throw CommandFailure.usage(String.valueOf(e.getMessage()));
      }
      PrintWriter out = requireNonNull(spec).commandLine().getOut();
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
      Duration life;
      try {
        life = Scalars.duration(validFor);
      } catch (IllegalArgumentException e) {
        throw CommandFailure.usage("--valid-for " + e.getMessage());
      }
      if (life.toSeconds() < 1 || life.compareTo(LONGEST) > 0) {
        throw CommandFailure.usage("--valid-for must be between 1s and 7d");
      }
      return life;
    }
  }

  record Issued(String merchant, String code, Instant expiresAt) {}
}
