package io.cardlane.cli;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.Trust;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.serve.tls.CertificateFile;
import io.cardlane.tools.conformance.ConnectorUnderTest;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Currency;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which connector {@code conformance} tests, and how it is spoken to. */
final class ConnectorOptions {
  private static final Pattern HEADER_VALUE = Pattern.compile("[\\x20-\\x7E]*");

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

  ConnectorUnderTest target() {
    URI service = Arguments.webUrl("URL", url);
    if (!HEADER_VALUE.matcher(appKey.strip() + appToken.strip()).matches()) {
      throw CommandFailure.usage(
          "--app-key and --app-token travel in headers, so they must be printable ASCII");
    }
    Currency unit = Fields.currency(TextNode.valueOf(currency));
    if (unit == null) {
      throw CommandFailure.usage("--currency must be an ISO 4217 code, such as BRL");
    }
    return new ConnectorUnderTest(
        service,
        appKey.strip(),
        new Secret(appToken.strip()),
        providerHeaders,
        methods.stream().map(PaymentMethod::new).toList(),
        unit,
        new ConnectorUnderTest.Waits(
            Arguments.duration("--time-limit", timeLimit),
            Arguments.duration("--callback-wait", callbackWait),
            Arguments.duration("--quiet-wait", quietWait)));
  }

  WireClient client() {
    try {
      return WireClient.trusting(Trust.systemAnd(CertificateFile.authorities(trust)));
    } catch (CertificateFileException e) {
      throw CommandFailure.usage("--trust: " + e.getMessage());
    }
  }
}
