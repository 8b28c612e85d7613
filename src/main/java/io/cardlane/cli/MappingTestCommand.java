package io.cardlane.cli;

import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.config.Secrets;
import io.cardlane.tools.conformance.JunitReport;
import io.cardlane.tools.conformance.Verdict;
import io.cardlane.tools.replay.CaseResult;
import io.cardlane.tools.replay.SavedCases;
import io.cardlane.yaml.Problem;
import io.cardlane.yaml.TextFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "test",
    sortOptions = false,
    description = "Run a mapping's saved replies and webhooks offline, and fail on its warnings.")
final class MappingTestCommand extends PrintingCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "A mapping. Default: each one that the settings name.")
  private @Nullable Path file;

  @Mixin private ConfigOption config = new ConfigOption();

  @Option(
      names = "--cases",
      paramLabel = "PATH",
      description = "A file or a folder of cases. Default: NAME-tests beside NAME.yaml.")
  private @Nullable Path cases;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the result as JUnit XML.")
  private @Nullable Path junit;

  @Option(names = "--quiet", description = "Show requests and conditions only for what fails.")
  private boolean quiet;

  @Mixin private JsonOption json = new JsonOption();

  private record Report(boolean passed, List<CaseResult> cases) {}

  @Override
  public Integer call() {
    List<CaseResult> results = mappings().stream().flatMap(this::test).toList();
    long failed = results.stream().filter(result -> !result.passed()).count();
    PrintWriter out = out();
    if (json.wanted()) {
      json.print(out, new Report(failed == 0, results));
    } else {
      // Failures come last, where the eye ends up.
      results.stream()
          .sorted(Comparator.comparing(result -> !result.passed()))
          .forEach(result -> print(result, out));
      out.println((results.size() - failed) + " passed, " + failed + " failed.");
    }
    if (junit != null) {
      writeJunit(junit, results);
    }
    return failed == 0 ? Exit.DONE : Exit.CHECK_FAILED;
  }

  private Collection<MappingInspector> mappings() {
    if (file != null) {
      return List.of(MappingInspector.parse(file.toString(), TextFile.read(file)));
    }
    Map<String, MappingInspector> byFile = new LinkedHashMap<>();
    config.settings(Secrets.NONE).acquirers().stream()
        .flatMap(acquirer -> MappingInspector.of(acquirer.adapter()).stream())
        .forEach(mapping -> byFile.putIfAbsent(mapping.file(), mapping));
    if (byFile.isEmpty()) {
      throw CommandFailure.usage(
          config.file() + " names no mapping. Name a mapping's file to test it alone.");
    }
    if (cases != null && byFile.size() > 1) {
      throw CommandFailure.usage(
          "--cases needs one mapping; name one of " + String.join(", ", byFile.keySet()) + ".");
    }
    return byFile.values();
  }

  private Stream<CaseResult> test(MappingInspector mapping) {
    Path place = cases == null ? SavedCases.folderOf(mapping) : cases;
    List<CaseResult> saved =
        cases == null && Files.notExists(place) ? List.of() : SavedCases.run(mapping, place);
    if (saved.isEmpty()) {
      err()
          .println(
              place
                  + " has no cases, so only the file itself is checked. 'cardlane sandbox pay --save' writes some.");
    }
    List<String> warnings = mapping.warnings().stream().map(Problem::toString).toList();
    return Stream.concat(
        Stream.of(
            new CaseResult("the mapping has no warnings", mapping.file(), List.of(), warnings)),
        saved.stream());
  }

  private void print(CaseResult result, PrintWriter out) {
    if (!quiet || !result.passed()) {
      out.println(
          (result.passed() ? "ok      " : "FAILED  ")
              + result.name()
              + " ("
              + result.place()
              + ")");
      result.trace().forEach(line -> out.println("        " + line));
      result.failures().forEach(line -> out.println("      ! " + line));
    }
  }

  private static void writeJunit(Path report, List<CaseResult> results) {
    List<Verdict> verdicts =
        results.stream()
            .map(
                result ->
                    new Verdict(
                        result.name(),
                        result.passed() ? Verdict.Status.PASSED : Verdict.Status.FAILED,
                        "what " + result.place() + " says",
                        String.join("; ", result.failures()),
                        0))
            .toList();
    try (OutputStream xml = Files.newOutputStream(report)) {
      JunitReport.write("mapping", verdicts, xml);
    } catch (IOException unwritable) {
      throw CommandFailure.usage(
          "--junit: cannot write " + report + "; name a file in a folder that you can write to");
    }
  }
}
