package io.cardlane.cli;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.review.Diff;
import io.cardlane.review.DiffOutput;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "diff",
    description = "Compare what two allowlists permit, as Markdown. Exits 1 if access widens.")
final class AllowlistDiff implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin JsonOption json = new JsonOption();

  @Parameters(index = "0", paramLabel = "OLD_DIR")
  Path before = Path.of("");

  @Parameters(index = "1", paramLabel = "NEW_DIR")
  Path after = Path.of("");

  @Override
  public Integer call() {
    Diff diff =
        Diff.between(PolicyFiles.in(before).read().whole(), PolicyFiles.in(after).read().whole());
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
    if (json.wanted()) {
      json.print(out, DiffOutput.asJson(diff));
    } else {
      out.print(DiffOutput.asMarkdown(diff));
    }
    return diff.widens() ? Exit.CHECK_FAILED : Exit.DONE;
  }
}
