package io.cardlane.cli;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.EntryFields;
import io.cardlane.review.EntryYaml;
import io.cardlane.review.Suggestions;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "suggest",
    description = "Print the narrowest entries that the configured adapters need.")
final class AllowlistSuggest implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin ConfigOption config = new ConfigOption();
  @Mixin JsonOption json = new JsonOption();

  @Option(names = "--missing", description = "Only those that the allowlist lacks.")
  boolean missing;

  @Override
  public Integer call() {
    Settings settings = config.settings(Secrets.NONE);
    List<Entry> entries =
        missing
            ? Suggestions.missing(
                settings.acquirers(), PolicyFiles.in(settings.allowlist()).read().whole())
            : Suggestions.all(settings.acquirers());
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
    if (json.wanted()) {
      json.print(out, entries.stream().map(EntryFields::json).toList());
    } else {
      out.print(entries.isEmpty() ? "# Nothing is missing.\n" : EntryYaml.file(entries));
    }
    return Exit.DONE;
  }
}
