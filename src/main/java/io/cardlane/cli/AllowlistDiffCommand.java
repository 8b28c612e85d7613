package io.cardlane.cli;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.review.Diff;
import io.cardlane.review.DiffOutput;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "diff",
    description = "Compare what two allowlists permit, as Markdown. Exits 1 if access widens.")
final class AllowlistDiffCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private JsonOption json = new JsonOption();

  @Parameters(index = "0", paramLabel = "OLD_DIR")
  Path before = Path.of("");

  @Parameters(index = "1", paramLabel = "NEW_DIR")
  Path after = Path.of("");

  @Override
  public Integer call() {
    Diff diff =
        Diff.between(PolicyFiles.in(before).read().whole(), PolicyFiles.in(after).read().whole());
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, DiffOutput.asJson(diff));
    } else {
      out.print(DiffOutput.asMarkdown(diff));
    }
    return diff.widens() ? Exit.CHECK_FAILED : Exit.DONE;
  }
}
