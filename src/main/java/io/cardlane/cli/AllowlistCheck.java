package io.cardlane.cli;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.Escapes;
import io.cardlane.review.Findings;
import io.cardlane.review.Lint;
import io.cardlane.review.Sarif;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "check",
    description = "Find mistakes and gaps in the allowlist. Exits 1 on an error.")
final class AllowlistCheck implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON,
    SARIF
  }

  @Spec @Nullable CommandSpec spec;
  @Mixin ConfigOption config = new ConfigOption();
  @Mixin JsonOption json = new JsonOption();

  @Option(names = "--strict", description = "Exit 1 on a warning too.")
  boolean strict;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text (default), json or sarif.")
  Format format = Format.TEXT;

  @Override
  public Integer call() {
    Settings settings = config.settings(Secrets.NONE);
    PolicyFiles.Reading reading = PolicyFiles.in(nearby(settings.allowlist())).read();
    Findings findings = Lint.check(reading, settings.acquirers(), LocalDate.now(ZoneOffset.UTC));
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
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

  /** Relative to the working directory if it lies under it, as people and editors expect. */
  static Path nearby(Path folder) {
    Path here = Path.of("").toAbsolutePath();
    return folder.startsWith(here) && !folder.equals(here) ? here.relativize(folder) : folder;
  }
}
