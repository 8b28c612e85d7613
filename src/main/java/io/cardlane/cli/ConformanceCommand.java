package io.cardlane.cli;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.Trust;
import io.cardlane.conformance.CallbackListener;
import io.cardlane.conformance.Conformance;
import io.cardlane.conformance.JunitReport;
import io.cardlane.conformance.Target;
import io.cardlane.conformance.Verdict;
import io.cardlane.conformance.Verdict.Status;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.Spelling;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code cardlane conformance}. */
@Command(
    name = "conformance",
    sortOptions = false,
    description =
        "Play the VTEX Gateway against any connector: the homologation cases, and the repeats and races of production.")
final class ConformanceCommand implements Callable<Integer> {
  private static final Pattern HEADER_VALUE = Pattern.compile("[\\x20-\\x7E]*");

  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  @Mixin private final JsonOption json = new JsonOption();

  @Parameters(paramLabel = "URL", arity = "0..1", description = "The connector's service URL.")
  private String url = "";

  @Option(
      names = "--app-key",
      paramLabel = "KEY",
      description = "The test-suite AppKey. Default: the variable CONFORMANCE_APP_KEY.")
  private String appKey = System.getenv().getOrDefault("CONFORMANCE_APP_KEY", "");

  @Option(
      names = "--app-token",
      paramLabel = "TOKEN",
      description = "Its AppToken. Default: the variable CONFORMANCE_APP_TOKEN.")
  private String appToken = System.getenv().getOrDefault("CONFORMANCE_APP_TOKEN", "");

  @Option(
      names = "--provider-headers",
      description = "Send them as X-PROVIDER-API-* instead of X-VTEX-API-*.")
  private boolean providerHeaders;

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
      names = "--method",
      paramLabel = "NAME",
      split = ",",
      description =
          "Payment methods to use before the manifest's, such as BankInvoice,Promissories.")
  private List<String> methods = new ArrayList<>();

  @Option(names = "--currency", paramLabel = "CODE", description = "Default: BRL.")
  private String currency = "BRL";

  @Option(
      names = "--callback-host",
      paramLabel = "HOST",
      description = "Where to listen for callbacks. Default: 127.0.0.1.")
  private String callbackHost = "127.0.0.1";

  @Option(names = "--callback-port", paramLabel = "PORT", description = "Default: a free one.")
  private int callbackPort;

  @Option(
      names = "--callback-url",
      paramLabel = "URL",
      description = "Where the connector reaches that listener, such as a tunnel's URL.")
  private @Nullable String callbackUrl;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "For each answer. Default: 5s.")
  private String timeLimit = "5s";

  @Option(
      names = "--callback-wait",
      paramLabel = "TIME",
      description = "For a callback or its retry. Default: 30s.")
  private String callbackWait = "30s";

  @Option(
      names = "--quiet-wait",
      paramLabel = "TIME",
      description = "How long to listen for a callback that must not come. Default: 20s.")
  private String quietWait = "20s";

  @Option(
      names = "--trust",
      paramLabel = "FILE",
      description = "An extra certificate authority, as PEM.")
  private List<Path> trust = new ArrayList<>();

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the result as JUnit XML.")
  private @Nullable Path junit;

  record Report(long passed, long failed, long skipped, List<Verdict> cases) {}

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      if (json.wanted()) {
        json.print(out, Conformance.cases());
      } else {
        Conformance.cases().forEach((name, expected) -> out.printf("%-21s %s%n", name, expected));
      }
      return Exit.DONE;
    }
    Target target = target();
    List<String> names = names();
    List<Verdict> verdicts;
    try (CallbackListener listener = listen();
        OutputStream xml = junit == null ? OutputStream.nullOutputStream() : create(junit)) {
      PrintWriter err = spec.commandLine().getErr();
      err.printf(
          "Running %d cases against %s; callbacks are expected at %s%n",
          names.size(), target.url(), listener.url());
      verdicts =
          Conformance.run(
              target, listener, names, verdict -> print(json.wanted() ? err : out, verdict));
      JunitReport.write(verdicts, xml);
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

  private Target target() {
    URI service = webUrl("URL", url);
    if (!HEADER_VALUE.matcher(appKey.strip() + appToken.strip()).matches()) {
      throw CommandFailure.usage(
          "--app-key and --app-token travel in headers, so they must be printable ASCII");
    }
    Currency unit = Fields.currency(TextNode.valueOf(currency));
    if (unit == null) {
      throw CommandFailure.usage("--currency must be an ISO 4217 code, such as BRL");
    }
    return new Target(
        service,
        appKey.strip(),
        new Secret(appToken.strip()),
        providerHeaders,
        methods.stream().map(PaymentMethod::new).toList(),
        unit,
        new Target.Waits(
            duration("--time-limit", timeLimit),
            duration("--callback-wait", callbackWait),
            duration("--quiet-wait", quietWait)),
        trust.isEmpty() ? null : tls());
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

  private CallbackListener listen() {
    try {
      return new CallbackListener(
          callbackHost,
          callbackPort,
          callbackUrl == null ? null : webUrl("--callback-url", callbackUrl));
    } catch (IOException | IllegalArgumentException e) {
      throw CommandFailure.usage(
          "Cannot listen for callbacks on "
              + callbackHost
              + ":"
              + callbackPort
              + " ("
              + e.getMessage()
              + "); change --callback-host or --callback-port");
    }
  }

  private SSLContext tls() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, new TrustManager[] {Trust.systemAnd(Trust.read(trust))}, null);
      return context;
    } catch (CertificateFileException | GeneralSecurityException e) {
      throw CommandFailure.usage("--trust: " + e.getMessage());
    }
  }

  private static OutputStream create(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && Files.notExists(folder)) {
      Files.createDirectories(folder);
    }
    return Files.newOutputStream(file);
  }

  private static Duration duration(String option, String text) {
    try {
      return Scalars.duration(text);
    } catch (IllegalArgumentException e) {
      throw CommandFailure.usage(option + " " + e.getMessage());
    }
  }

  private static URI webUrl(String name, String text) {
    String link = Fields.link(TextNode.valueOf(text));
    URI url = URI.create(link == null ? "" : link);
    if (link == null
        || url.getPort() > 65_535
        || url.getRawQuery() != null
        || url.getRawFragment() != null
        || url.getRawUserInfo() != null) {
      throw CommandFailure.usage(
          name + " must be an http or https address with no query, like http://127.0.0.1:8080");
    }
    return url;
  }
}
