package io.cardlane.cli;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.Escapes;
import io.cardlane.review.Lint;
import io.cardlane.review.LintResult;
import io.cardlane.review.Sarif;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = "Find mistakes and gaps in the allowlist. Exits 1 on an error.")
final class AllowlistCheckCommand extends PrintingCommand implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON,
    SARIF
  }

  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

  @Option(names = "--strict", description = "Exit 1 on a warning too.")
  boolean strict;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text (default), json or sarif.")
  Format format = Format.TEXT;

  @Override
  public Integer call() {
    Settings settings = config.settings(Secrets.NONE);
    PolicyFiles.Reading reading = AllowlistCommand.files(settings).read();
    LintResult findings = Lint.check(reading, settings.acquirers(), LocalDate.now(ZoneOffset.UTC));
    PrintWriter out = out();
    if (format == Format.SARIF) {
      json.print(out, Sarif.of(findings, Path.of("")));
    } else if (format == Format.JSON || json.wanted()) {
      json.print(out, findings.json().put("digest", reading.policy().digest()));
    } else {
      findings.list().forEach(out::println);
      out.println(
          findings.tally()
              + " in "
              + Escapes.count(reading.policy().entries().size(), "entry", "entries"));
    }
    return (strict ? findings.list() : findings.errors()).isEmpty() ? Exit.DONE : Exit.CHECK_FAILED;
  }
}
