package io.cardlane.cli;

import io.cardlane.config.Settings;
import io.cardlane.tools.init.Deployment;
import io.cardlane.tools.init.NewFiles;
import io.cardlane.yaml.Spelling;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write the settings and allowlist of a new deployment.")
final class InitCommand extends PrintingCommand implements Callable<Integer> {

  @Parameters(paramLabel = "DIR", description = "Where to write. No file in it is replaced.")
  private Path folder = Path.of("");

  @Option(
      names = "--acquirer",
      required = true,
      paramLabel = "NAME",
      completionCandidates = Adapters.class,
      description = "An adapter, or an acquirer that comes as a mapping: ${COMPLETION-CANDIDATES}.")
  private String adapter = "";

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The name that stores know you by. Default: Cardlane.")
  private String name = "Cardlane";

  @Option(names = "--live", description = "Use the acquirer's live environment, not its sandbox.")
  private boolean live;

  @Option(
      names = "--url",
      paramLabel = "NAME=URL",
      description = "One of the adapter's URLs, such as api=https://api.acme.example/v1.")
  private Map<String, String> urls = new LinkedHashMap<>();

  @Override
  public Integer call() {
    Deployment deployment = plan();
    Map<String, String> files = deployment.files();
    try {
      NewFiles.write(folder, files);
    } catch (FileAlreadyExistsException e) {
      throw CommandFailure.usage(
          e.getFile() + " already exists, so nothing was written. Choose another folder.");
    } catch (AccessDeniedException e) {
      throw CommandFailure.usage("Cannot write " + e.getFile() + ": permission denied.");
    } catch (IOException e) {
      throw CommandFailure.usage("Cannot write " + e.getMessage());
    }
    PrintWriter out = out();
    out.println("Wrote:");
    files.keySet().stream()
        .filter(file -> !file.endsWith(".gitignore"))
        .forEach(file -> out.println("  " + folder.resolve(file)));
    printNextSteps(out, deployment);
    return Exit.DONE;
  }

  private Deployment plan() {
    String choice =
        Deployment.choices().stream()
            .filter(adapter.strip()::equalsIgnoreCase)
            .findFirst()
            .orElseThrow(
                () ->
                    CommandFailure.usage(
                        "There is no adapter named '"
                            + adapter
                            + "'; "
                            + Spelling.hint(adapter, Deployment.choices())));
    String checkedName = Arguments.read("--name", () -> Settings.connectorName(name));
    urls.replaceAll((key, url) -> Arguments.read("--url " + key, () -> Settings.baseUrl(url)));
    return Arguments.read("--url:", () -> new Deployment(checkedName, choice, live, urls));
  }

  private void printNextSteps(PrintWriter out, Deployment deployment) {
    out.println("\nNext, in " + folder + ":");
    if (deployment.isExample()) {
      out.println("  Describe your API in config/mapping.yaml.");
    } else if (deployment.isMapped()) {
      out.println("  Read the top of config/mapping.yaml, which says what this acquirer needs.");
    }
    if (!deployment.standInUrls().isEmpty()) {
      out.println(
          "  Set your acquirer's URLs ("
              + String.join(", ", deployment.standInUrls())
              + ") in config/cardlane.yaml.");
    }
    if (deployment.isMapped() || !deployment.standInUrls().isEmpty()) {
      out.println(
          "  cardlane allowlist suggest --out allowlist/allowlist.yaml   # whenever a URL has changed");
    }
    if (deployment.isMapped()) {
      out.println("  cardlane mapping test");
    }
    deployment
        .variables()
        .forEach(
            variable -> out.println("  export " + variable.name() + "=...   # " + variable.help()));
    out.println("  cardlane doctor");
    if (!live) {
      out.println("  cardlane sandbox pay");
    }
    out.println("  cardlane serve");
    if (!deployment.prerequisites().isEmpty()) {
      out.println("\nThis acquirer also needs:");
      deployment.prerequisites().forEach(need -> out.println("  " + need));
    }
  }

  static final class Adapters implements Iterable<String> {

    @Override
    public Iterator<String> iterator() {
      return Deployment.choices().iterator();
    }
  }
}
