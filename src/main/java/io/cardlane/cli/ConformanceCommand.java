package io.cardlane.cli;

import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.tools.conformance.Conformance;
import io.cardlane.tools.conformance.ConnectorUnderTest;
import io.cardlane.tools.conformance.JunitReport;
import io.cardlane.tools.conformance.Verdict;
import io.cardlane.tools.conformance.Verdict.Status;
import io.cardlane.yaml.Spelling;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "conformance",
    sortOptions = false,
    description =
        "Play the VTEX Gateway against any connector: the homologation cases, and the repeats and races of production.")
final class ConformanceCommand extends PrintingCommand implements Callable<Integer> {

  @Mixin private ConnectorOptions connector = new ConnectorOptions();
  @Mixin private CallbackOptions callbacks = new CallbackOptions();
  @Mixin private JsonOption json = new JsonOption();

  @Option(names = "--case", paramLabel = "NAME", split = ",", description = "Run only these cases.")
  private List<String> only = new ArrayList<>();

  @Option(
      names = "--skip",
      paramLabel = "NAME",
      split = ",",
      description = "Leave these cases out.")
  private List<String> skip = new ArrayList<>();

  @Option(names = "--list", description = "List the cases and exit.")
  private boolean list;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the result as JUnit XML.")
  private @Nullable Path junit;

  record Report(long passed, long failed, long skipped, List<Verdict> cases) {}

  @Override
  public Integer call() {
    PrintWriter out = out();
    if (list) {
      if (json.wanted()) {
        json.print(out, Conformance.cases());
      } else {
        Conformance.cases().forEach((name, expected) -> out.printf("%-21s %s%n", name, expected));
      }
      return Exit.DONE;
    }
    ConnectorUnderTest target = connector.target();
    WireClient client = connector.client();
    List<String> names = names();
    List<Verdict> verdicts;
    try (GatewaySimulator gateway = callbacks.listen(client);
        OutputStream xml = junit == null ? OutputStream.nullOutputStream() : create(junit)) {
      PrintWriter err = err();
      err.printf(
          "Running %d cases against %s; callbacks are expected at %s%n",
          names.size(), target.url(), gateway.url());
      verdicts =
          Conformance.run(
              target, gateway, names, verdict -> print(json.wanted() ? err : out, verdict));
      JunitReport.write("conformance", verdicts, xml);
    } catch (IOException e) {
      throw CommandFailure.usage(
          "--junit: cannot write " + junit + "; name a file in a folder that you can write to");
    }
    Report report =
        new Report(
            Verdict.count(verdicts, Status.PASSED),
            Verdict.count(verdicts, Status.FAILED),
            Verdict.count(verdicts, Status.SKIPPED),
            verdicts);
    if (json.wanted()) {
      json.print(out, report);
    } else {
      out.printf(
          "%d passed, %d failed, %d skipped%n", report.passed(), report.failed(), report.skipped());
    }
    return report.failed() == 0 && report.passed() > 0 ? Exit.DONE : Exit.CHECK_FAILED;
  }

  private static void print(PrintWriter out, Verdict verdict) {
    String said =
        verdict.status() == Status.SKIPPED
            ? verdict.came()
            : "expected " + verdict.expected() + "; came " + verdict.came();
    out.printf(
        "%-7s %-21s %s%n",
        verdict.status() == Status.FAILED
            ? "FAILED"
            : verdict.status().name().toLowerCase(Locale.ROOT),
        verdict.name(),
        said);
    out.flush();
  }

  private List<String> names() {
    Set<String> known = Conformance.cases().keySet();
    Stream.concat(only.stream(), skip.stream())
        .filter(name -> !known.contains(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw CommandFailure.usage(
                  "There is no case '" + name + "'; " + Spelling.hint(name, known));
            });
    List<String> names =
        known.stream()
            .filter(name -> (only.isEmpty() || only.contains(name)) && !skip.contains(name))
            .toList();
    if (names.isEmpty()) {
      throw CommandFailure.usage("--case and --skip leave no case to run");
    }
    return names;
  }

  private static OutputStream create(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && Files.notExists(folder)) {
      Files.createDirectories(folder);
    }
    return Files.newOutputStream(file);
  }
}
