package io.cardlane.chaos;

import java.util.concurrent.Executors;
import java.nio.file.Files;
import java.util.List;
import io.cardlane.telemetry.LogSettings;
import io.cardlane.telemetry.Logging;
import java.nio.file.Path;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.springframework.util.FileSystemUtils;
/** The chaos run, started by bin/chaos. Both set-ups run at once, each with its own sandbox. */
public final class Chaos {
  private Chaos() {}

  public static void main(String[] args) throws Exception {
    List<Plan> plans = Plan.RUNS.get(args[0]);
    long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
    Logging.apply(new LogSettings(LogSettings.Level.OFF, LogSettings.Format.TEXT));
    Path folder = Files.createTempDirectory("cardlane-chaos");
    // PostgreSQL will not run as root, and the user that it runs as instead must reach its files.
    folder.toFile().setExecutable(true, false);
    System.out.println("The " + args[0] + " run, seed " + seed + ", in " + folder);
    boolean passed = true;
    for (Future<Trial.Result> trial : Executors.newCachedThreadPool().invokeAll(plans.stream().map(plan -> new Trial(plan, seed, folder.resolve(plan.name()))).toList())) {
      try {
        System.out.println(trial.get().report());
        passed &= trial.get().passed();
      } catch (ExecutionException e) {
        e.getCause().printStackTrace();
        passed = false;
      }
    }
    System.out.println(passed ? "The books agree." : "FAILED. The nodes' logs and ledgers are in " + folder);
    if (passed && !Boolean.getBoolean("keep")) { FileSystemUtils.deleteRecursively(folder); }
    System.exit(passed ? 0 : 1);
  }
}
