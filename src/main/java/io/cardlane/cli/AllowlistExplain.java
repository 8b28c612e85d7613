package io.cardlane.cli;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Secrets;
import io.cardlane.model.Lane;
import io.cardlane.review.Explanation;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "explain",
    description = "Say which entry decides a call, with no network. Exits 1 if it is denied.")
final class AllowlistExplain implements Callable<Integer> {
  @Spec @Nullable CommandSpec spec;
  @Mixin ConfigOption config = new ConfigOption();
  @Mixin JsonOption json = new JsonOption();

  @Option(
      names = "--lane",
      required = true,
      paramLabel = "LANE",
      description = "proxy, secure, direct or callback.")
  Lane lane = Lane.DIRECT;

  @Option(names = "--method", paramLabel = "METHOD", description = "Default: POST.")
  String method = "POST";

  @Parameters(paramLabel = "URL")
  String url = "";

  @Override
  public Integer call() {
    String known = method.strip().toUpperCase(Locale.ROOT);
    if (!Entry.METHODS.contains(known)) {
      throw CommandFailure.usage("--method must be one of: " + String.join(", ", Entry.METHODS));
    }
    Policy policy =
        PolicyFiles.in(AllowlistCheck.nearby(config.settings(Secrets.NONE).allowlist()))
            .enforceable();
    Explanation explanation = Explanation.of(policy, lane, known, url);
    PrintWriter out = requireNonNull(spec).commandLine().getOut();
    if (json.wanted()) {
      json.print(out, explanation.json());
    } else {
      explanation.lines().forEach(out::println);
    }
    return explanation.allowed() ? Exit.DONE : Exit.CHECK_FAILED;
  }
}
