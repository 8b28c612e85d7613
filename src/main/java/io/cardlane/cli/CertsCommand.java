package io.cardlane.cli;

import io.cardlane.certs.CertificateFacts;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.CertificateUse;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.config.Secrets;
import io.cardlane.model.Secret;
import io.cardlane.serve.tls.CertificateFile;
import io.cardlane.serve.tls.CertificateSurvey;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The operator's tools for certificates. */
@Command(
    name = "certs",
    description = "Lists, checks and generates certificates.",
    subcommands = {
      CertsCommand.ListAll.class,
      CertsCommand.Check.class,
      CertsGenerateCommand.class
    })
final class CertsCommand {

  /** The files to look at: those on the command line, or else those in the settings. */
  static final class Selection {
    @Parameters(
        paramLabel = "FILE",
        description = "PEM, DER or PKCS#12 files. Default: those in the settings.")
    private List<Path> files = new ArrayList<>();

    @Option(
        names = "--key",
        paramLabel = "FILE",
        description = "The key that should fit the one FILE.")
    private @Nullable Path key;

    @Option(
        names = "--password-env",
        paramLabel = "NAME",
        description = "The environment variable that holds the password.")
    private @Nullable String passwordVariable;

    @Mixin private ConfigOption config = new ConfigOption();

    List<CertificateUse> uses(Secrets needed) {
      if (key != null && files.size() != 1) {
        throw CommandFailure.usage("--key goes with exactly one certificate FILE.");
      }
      if (files.isEmpty()) {
        return config.settings(needed).certificateUses();
      }
      Secret password = password();
      return files.stream()
          .map(
              file ->
                  new CertificateUse(
                      "file",
                      new IdentityFiles(file, key, password),
                      key != null || holdsKey(file, password)))
          .toList();
    }

    private @Nullable Secret password() {
      if (passwordVariable == null) {
        return null;
      }
      String value = System.getenv(passwordVariable);
      if (value == null) {
        throw CommandFailure.usage(
            "--password-env takes the name of an environment variable, and that one is not set.");
      }
      return new Secret(value);
    }

    private static boolean holdsKey(Path file, @Nullable Secret password) {
      try {
        return CertificateFile.read(file, password).hasKey();
      } catch (CertificateFileException reportedBySurvey) {
        return false;
      }
    }
  }

  @Command(name = "list", description = "Shows each certificate's names, key and expiry.")
  static final class ListAll extends PrintingCommand implements Callable<Integer> {
    @Mixin private Selection selection = new Selection();
    @Mixin private JsonOption json = new JsonOption();

    @Override
    public Integer call() {
      List<CertificateFacts> all =
          CertificateSurvey.of(selection.uses(Secrets.NONE), Clock.systemUTC().instant());
      print(out(), json, all);
      return all.stream().anyMatch(facts -> facts.notAfter() == null)
          ? Exit.CHECK_FAILED
          : Exit.DONE;
    }
  }

  @Command(
      name = "check",
      description = "Checks expiry, key size, and that each key fits its certificate.")
  static final class Check extends PrintingCommand implements Callable<Integer> {
    @Mixin private Selection selection = new Selection();
    @Mixin private JsonOption json = new JsonOption();

    @Option(
        names = "--strict",
        description = "Fail on warnings too, such as expiry within 30 days.")
    private boolean strict;

    @Override
    public Integer call() {
      PrintWriter out = out();
      List<CertificateFacts> all =
          CertificateSurvey.withKeys(
              selection.uses(Secrets.CERTIFICATES), Clock.systemUTC().instant());
      int errors = all.stream().mapToInt(facts -> facts.errors().size()).sum();
      int warnings = all.stream().mapToInt(facts -> facts.warnings().size()).sum();
      print(out, json, all);
      if (!json.wanted() && !all.isEmpty()) {
        out.println("Errors: " + errors + ". Warnings: " + warnings + ".");
      }
      return errors > 0 || (strict && warnings > 0) ? Exit.CHECK_FAILED : Exit.DONE;
    }
  }

  private static void print(PrintWriter out, JsonOption json, List<CertificateFacts> all) {
    if (json.wanted()) {
      json.print(out, all);
      return;
    }
    if (all.isEmpty()) {
      out.println(
          "The settings name no certificate file. Outbound TLS trusts the JDK's authorities.");
    }
    for (CertificateFacts facts : all) {
      out.println(facts.file() + (facts.use().equals("file") ? "" : " (" + facts.use() + ")"));
      if (facts.notAfter() != null) {
        out.println("  subject  " + facts.subject());
        out.println("  issuer   " + facts.issuer());
        if (!facts.hosts().isEmpty()) {
          out.println("  hosts    " + String.join(", ", facts.hosts()));
        }
        out.println("  key      " + facts.key());
        out.println("  expires  " + facts.notAfter());
      }
      facts.errors().forEach(error -> out.println("  ERROR    " + error));
      facts.warnings().forEach(warning -> out.println("  warning  " + warning));
      out.println();
    }
  }
}
