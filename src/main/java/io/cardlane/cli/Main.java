package io.cardlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.CertificateFileException;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.serve.StartException;
import io.cardlane.telemetry.Logging;
import io.cardlane.yaml.InvalidFileException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. */
@Command(
    name = "cardlane",
    description = "A VTEX payment connector that never holds card data.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT)
public final class Main {
  private static final List<String> COMMANDS =
      List.of(
          "demo",
          "init",
          "doctor",
          "serve",
          "sandbox",
          "conformance",
          "allowlist",
          "payments",
          "merchants",
          "audit",
          "store",
          "certs");

  private Main() {}

  public static void main(String[] args) {
    System.exit(
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }

  /** Runs one command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine cli = new CommandLine(new Main());
    // Only the command that was asked for is loaded, so that a short one starts quickly.
    boolean named = args.length > 0 && COMMANDS.contains(args[0]);
    for (String name : named ? List.of(args[0]) : COMMANDS) {
      load(name).ifPresent(command -> cli.addSubcommand(name, command));
    }
    cli.setOut(out)
        .setErr(err)
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler((mistake, unused) -> explainUsage(mistake))
        .setExecutionExceptionHandler((failure, command, unused) -> explain(failure, err));
    try {
      return cli.execute(args);
    } finally {
      Logging.flush();
      out.flush();
      err.flush();
    }
  }

  private static Optional<Class<?>> load(String name) {
    try {
      return Optional.of(
          Class.forName(
              "io.cardlane.cli."
                  + Character.toUpperCase(name.charAt(0))
                  + name.substring(1)
                  + "Command"));
    } catch (ClassNotFoundException e) {
      return Optional.empty();
    }
  }

  private static int explainUsage(ParameterException mistake) {
    CommandLine command = mistake.getCommandLine();
    PrintWriter err = command.getErr();
    if (String.valueOf(mistake.getMessage()).startsWith("Missing required subcommand")) {
      command.usage(err);
      return Exit.USAGE;
    }
    err.println(mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, err);
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return Exit.USAGE;
  }

  private static int explain(Exception failure, PrintWriter err) throws Exception {
    if (failure instanceof CommandFailure known) {
      err.println(known.getMessage());
      return known.exitCode();
    }
    if (failure instanceof InvalidFileException
        || failure instanceof CertificateFileException
        || failure instanceof LedgerException) {
      err.println(failure.getMessage());
      return Exit.USAGE;
    }
    if (failure instanceof LedgerUnavailableException || failure instanceof StartException) {
      err.println(failure.getMessage());
      return Exit.CHECK_FAILED;
    }
    throw failure;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"cardlane " + requireNonNullElse(version, "(not packaged)")};
    }
  }
}
