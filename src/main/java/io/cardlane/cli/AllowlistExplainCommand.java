package io.cardlane.cli;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.config.Secrets;
import io.cardlane.model.Lane;
import io.cardlane.review.Explanation;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "explain",
    description = "Say which entry decides a call, with no network. Exits 1 if it is denied.")
final class AllowlistExplainCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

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
    Policy policy = AllowlistCommand.files(config.settings(Secrets.NONE)).enforceable();
    Explanation explanation = Explanation.of(policy, lane, known, url);
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, explanation.json());
    } else {
      explanation.lines().forEach(out::println);
    }
    return explanation.allowed() ? Exit.DONE : Exit.CHECK_FAILED;
  }
}
