package io.cardlane.cli;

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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "suggest",
    description = "Print the narrowest entries that the configured adapters need.")
final class AllowlistSuggestCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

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
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, entries.stream().map(EntryFields::json).toList());
    } else {
      out.print(entries.isEmpty() ? "# Nothing is missing.\n" : EntryYaml.file(entries));
    }
    return Exit.DONE;
  }
}
