package io.cardlane.bench;

import io.cardlane.FreePort;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.LedgerFiller;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** Starts the subjects, each in a JVM with the same options. */
final class Subjects {
  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String KEY = Base64.getEncoder().encodeToString(new byte[32]);

  private final Path folder;
  private final String upstream;
  private final boolean tls;
  private final Path certs;

  Subjects(Path folder, Upstream upstream) {
    this.folder = folder;
    this.upstream = upstream.url;
    this.tls = upstream.url.startsWith("https");
    this.certs = folder.resolve("certs");
  }

  Subject relay() throws Exception {
    int port = FreePort.next();
    List<String> command =
        java(
            "-cp",
            "target/test-classes:target/cardlane.jar",
            Relay.class.getName(),
            Integer.toString(port),
            upstream);
    if (tls) {
      command.add(certs.toString());
    }
    return new Subject("Bare relay", new Creates(upstream, 1))
        .start(command, port, folder.resolve("relay.log"));
  }

  Subject gateway() throws Exception {
    int port = FreePort.next();
    String prefix = "--spring.cloud.gateway.server.webflux.";
    List<String> command =
        java(
            "-cp",
            "bench/gateway/target/classes:"
                + Files.readString(Path.of("bench/gateway/target/classpath")),
            "io.cardlane.bench.Gateway",
            "--server.address=127.0.0.1",
            "--server.port=" + port,
            prefix + "routes[0].id=payments",
            prefix + "routes[0].uri=" + upstream,
            prefix + "routes[0].predicates[0]=Path=/payments");
    if (tls) {
      command.addAll(
          List.of(
              "--server.ssl.certificate=" + certs.resolve("server.pem"),
              "--server.ssl.certificate-private-key=" + certs.resolve("server.key"),
              prefix + "httpclient.ssl.trusted-x509-certificates=" + certs.resolve("ca.pem")));
    }
    return new Subject("Spring Cloud Gateway", new Creates(upstream, 1))
        .start(command, port, folder.resolve("gateway.log"));
  }

  Subject cardlane(String name) throws Exception {
    return cardlane(name, 1, 0);
  }

  /**
   * @param crowd how many merchants, and as many allowlist entries besides those in use
   */
  Subject cardlane(String name, int crowd, int stored) throws Exception {
    Subject subject = new Subject(name, new Creates(upstream, crowd));
    int port = FreePort.next();
    subject.settings = deployment(port, "path: ledger.db", crowd);
    if (stored > 0) {
      LedgerFiller.fill(Settings.read(subject.settings).store(), stored);
    }
    return serve(subject, subject.settings, port);
  }

  /** The same API by its mapping, in place of its adapter. */
  Subject mapped(String name) throws Exception {
    Subject subject = new Subject(name, new Creates(upstream, 1));
    int port = FreePort.next();
    Path settings = deployment(port, "path: ledger.db", 1);
    Files.copy(Path.of("docs/examples/rede.yaml"), settings.resolveSibling("rede.yaml"));
    subject.settings =
        Files.writeString(
            settings,
            Files.readString(settings)
                .replace("adapter: rede", "adapter: mapping, mapping: rede.yaml"));
    return serve(subject, settings, port);
  }

  Subject cardlane(String name, Database.Postgres database, int nodes) throws Exception {
    Subject subject = new Subject(name, new Creates(upstream, 1));
    for (int node = 0; node < nodes; node++) {
      int port = FreePort.next();
      subject.settings =
          deployment(port, "url: '" + database.url() + "', user: postgres, node: node" + node, 1);
      serve(subject, subject.settings, port);
    }
    return subject;
  }

  /** The settings of a node that has not been started. */
  Path unserved() throws IOException {
    return deployment(FreePort.next(), "path: ledger.db", 1);
  }

  Subject restart(String name, Subject stopped) throws Exception {
    return serve(new Subject(name, stopped.creates), stopped.settings, stopped.ports.get(0));
  }

  /** The seconds that a whole {@code allowlist check} process takes. */
  double check(Path settings) throws Exception {
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder("bin/cardlane", "allowlist", "check", "--config", settings.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("check.log").toFile())
            .start();
    if (process.waitFor() != 0) {
      throw new IOException(Files.readString(folder.resolve("check.log")));
    }
    return (System.nanoTime() - start) / 1e9;
  }

  Subject serve(String name, Path settings) throws Exception {
    Subject subject = new Subject(name, new Creates(upstream, 1));
    subject.settings = settings;
    return serve(subject, settings, Settings.read(settings).server().port());
  }

  private static Subject serve(Subject subject, Path settings, int port) throws Exception {
    List<String> command =
        java(
            Stream.of(System.getenv().getOrDefault("CARDLANE_OPTS", "").split(" "))
                .filter(option -> !option.isEmpty())
                .toArray(String[]::new));
    command.addAll(
        List.of("-jar", "target/cardlane.jar", "serve", "--config", settings.toString()));
    return subject.start(command, port, settings.resolveSibling("serve.log"));
  }

  private Path deployment(int port, String store, int crowd) throws IOException {
    Path home = Files.createTempDirectory(folder, "cardlane");
    StringBuilder settings =
        new StringBuilder(
            """
        name: BenchPay
        publicUrl: https://pay.bench.example
        server: {host: 127.0.0.1, port: %d%s}
        admin: {host: 127.0.0.1, port: 0}
        store: {%s, key: '%s'}
        allowlist: allowlist
        reconciliation: {dailyAt: off}
        trust: [../certs/ca.pem]
        gateway: {appKey: bench, appToken: bench}
        acquirers:
          bench: {adapter: rede, environment: test, urls: {api: '%s/api', token: '%5$s/token'}}
        merchants:
        """
                .formatted(
                    port,
                    tls
                        ? ", tls: {certificate: ../certs/server.pem, key: ../certs/server.key}"
                        : "",
                    store,
                    KEY,
                    upstream));
    StringBuilder allowlist = new StringBuilder("version: 1\nallow:\n");
    for (int n = 0; n < crowd; n++) {
      settings.append(
          """
            store-%s: {appKey: store-%1$s, appToken: bench-token-%1$s, routes: [{methods: [cards], acquirer: bench, credentials: {clientId: '1%1$s', clientSecret: bench}}]}
          """
              .formatted(Creates.merchantNumber(n)));
      if (crowd > 1) {
        // On the host and lanes in use, where an index by host is no help.
        allowlist.append(
            entry("spare-" + n, n % 2 == 0 ? "proxy" : "secure", "/payments/spare-" + n + "/*"));
      }
    }
    allowlist
        .append(entry("proxy", "proxy", "/payments/*/proxy"))
        .append(entry("callback", "callback", "/transactions/*/payments/*/callback"))
        .append(entry("authorize", "secure", "/api/v2/transactions"))
        .append(entry("operations", "direct", "/api/v2/transactions/**"))
        .append(entry("token", "direct", "/token"));
    Files.writeString(
        Files.createDirectory(home.resolve("allowlist")).resolve("bench.yaml"), allowlist);
    return Files.writeString(home.resolve("cardlane.yaml"), settings);
  }

  private String entry(String id, String lane, String path) {
    return "  - {id: %s, lane: %s, url: '%s%s', methods: [GET, POST, PUT], addresses: [127.0.0.0/8], reason: Benchmark}\n"
        .formatted(id, lane, upstream, path);
  }

  private static List<String> java(String... arguments) {
    List<String> command = new ArrayList<>(List.of(JAVA, "-Xmx256m"));
    command.addAll(List.of(arguments));
    return command;
  }
}
