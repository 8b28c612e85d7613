package io.cardlane.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.CertificateFileException;
import io.cardlane.ledger.LedgerException;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.serve.StartException;
import io.cardlane.serve.logs.Logging;
import io.cardlane.yaml.InvalidFileException;
import java.io.PrintWriter;
import java.util.List;
import java.util.function.Supplier;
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
  /** A command's class is loaded only when it is asked for, so that a short one starts quickly. */
  private record Subcommand(String name, Supplier<Class<?>> type) {}

  private static final List<Subcommand> COMMANDS =
      List.of(
          new Subcommand("demo", () -> DemoCommand.class),
          new Subcommand("init", () -> InitCommand.class),
          new Subcommand("doctor", () -> DoctorCommand.class),
          new Subcommand("serve", () -> ServeCommand.class),
          new Subcommand("sandbox", () -> SandboxCommand.class),
          new Subcommand("mapping", () -> MappingCommand.class),
          new Subcommand("schema", () -> SchemaCommand.class),
          new Subcommand("conformance", () -> ConformanceCommand.class),
          new Subcommand("allowlist", () -> AllowlistCommand.class),
          new Subcommand("payments", () -> PaymentsCommand.class),
          new Subcommand("reconcile", () -> ReconcileCommand.class),
          new Subcommand("merchants", () -> MerchantsCommand.class),
          new Subcommand("webhook", () -> WebhookCommand.class),
          new Subcommand("audit", () -> AuditCommand.class),
          new Subcommand("store", () -> StoreCommand.class),
          new Subcommand("certs", () -> CertsCommand.class));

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
    List<Subcommand> named =
        COMMANDS.stream()
            .filter(command -> args.length > 0 && command.name().equals(args[0]))
            .toList();
    for (Subcommand command : named.isEmpty() ? COMMANDS : named) {
      cli.addSubcommand(command.name(), command.type().get());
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
    if (failure instanceof LedgerUnavailableException
        || failure instanceof UnreadablePaymentException
        || failure instanceof StartException) {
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
