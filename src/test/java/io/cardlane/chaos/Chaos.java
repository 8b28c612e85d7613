package io.cardlane.chaos;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.slf4j.LoggerFactory;
import org.springframework.util.FileSystemUtils;

/** The chaos run, started by bin/chaos. Both set-ups run at once, each with its own sandbox. */
public final class Chaos {
  private Chaos() {}

  public static void main(String[] args) throws Exception {
    List<Plan> plans = Plan.RUNS.get(args[0]);
    long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
    // It would complain that the server which the run crashed cannot be stopped.
    ((Logger) LoggerFactory.getLogger("io.zonky")).setLevel(Level.OFF);
    Path folder = Files.createTempDirectory("cardlane-chaos");
    // PostgreSQL will not run as root, and the user that it runs as instead must reach its files.
    folder.toFile().setExecutable(true, false);
    System.out.println("The " + args[0] + " run, seed " + seed + ", in " + folder);
    boolean passed = true;
    for (Future<SetUp.Result> setUp :
        Executors.newCachedThreadPool()
            .invokeAll(
                plans.stream()
                    .map(plan -> new SetUp(plan, seed, folder.resolve(plan.name())))
                    .toList())) {
      try {
        System.out.println(setUp.get().report());
        passed &= setUp.get().passed();
      } catch (ExecutionException e) {
        e.getCause().printStackTrace();
        passed = false;
      }
    }
    System.out.println(
        passed
            ? "No payment differs without an alert."
            : "FAILED. The nodes' logs and ledgers are in " + folder);
    if (passed) {
      FileSystemUtils.deleteRecursively(folder);
    }
    System.exit(passed ? 0 : 1);
  }
}
