package io.cardlane.cli;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.review.EntryFields;
import io.cardlane.review.EntryYaml;
import io.cardlane.review.Suggestions;
import io.cardlane.tools.init.FileSchema;
import io.cardlane.yaml.TextFile;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Write this file in place of printing. A failure leaves it as it was.")
  private @Nullable Path file;

  @Override
  public Integer call() {
    if (file != null && json.wanted()) {
      throw CommandFailure.usage("--out writes an allowlist file, so it cannot go with --json.");
    }
    if (file != null && missing && Files.exists(file)) {
      throw CommandFailure.usage(
          file + " exists, and --missing would drop its entries. Name a new file.");
    }
    Settings settings = config.settings(Secrets.NONE);
    List<Entry> entries =
        missing
            ? Suggestions.missing(
                settings.acquirers(), PolicyFiles.in(settings.allowlist()).read().whole())
            : Suggestions.all(settings.acquirers());
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, entries.stream().map(EntryFields::json).toList());
    } else if (file != null && !entries.isEmpty()) {
      String pointer = Files.isRegularFile(file) ? FileSchema.pointerIn(TextFile.read(file)) : "";
      WholeFile.replace("--out", file, pointer + EntryYaml.file(entries));
      out.println("Wrote " + entries.size() + " entries to " + file + ".");
    } else {
      out.print(entries.isEmpty() ? "# Nothing is missing.\n" : EntryYaml.file(entries));
    }
    return Exit.DONE;
  }
}
