package io.cardlane.cli;

import io.cardlane.tools.doctor.Check;
import io.cardlane.tools.doctor.Doctor;
import java.io.PrintWriter;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Prints the doctor's steps as they finish. */
@Command(
    name = "doctor",
    description = "Checks a deployment step by step, and says how to fix each failure.")
final class DoctorCommand extends PrintingCommand implements Callable<Integer> {
  @Mixin private ConfigOption config = new ConfigOption();
  @Mixin private JsonOption json = new JsonOption();

  @Option(names = "--offline", description = "Contact no acquirer.")
  private boolean offline;

  record Report(boolean passed, List<Check> checks) {}

  @Override
  public Integer call() {
    PrintWriter out = out();
    List<Check> checks = new ArrayList<>();
    Doctor.examine(
        config.file(),
        offline,
        Clock.systemUTC(),
        check -> {
          checks.add(check);
          if (!json.wanted()) {
            print(out, check);
          }
        });
    long failures = checks.stream().filter(Check::hasFailed).count();
    if (json.wanted()) {
      json.print(out, new Report(failures == 0, checks));
    } else {
      out.println();
      out.println(
          failures == 0
              ? "Nothing failed."
              : failures == 1 ? "1 check failed." : failures + " checks failed.");
    }
    return failures == 0 ? Exit.DONE : Exit.CHECK_FAILED;
  }

  static void print(PrintWriter out, Check check) {
    String status = check.hasFailed() ? "FAILED" : check.status().name().toLowerCase(Locale.ROOT);
    out.printf("%-8s %-13s %s%n", status, check.step(), check.detail());
    if (check.fix() != null) {
      out.printf("%22s fix: %s%n", "", check.fix());
    }
    out.flush();
  }
}
