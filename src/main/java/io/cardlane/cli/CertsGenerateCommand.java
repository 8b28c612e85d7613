package io.cardlane.cli;

import com.google.common.net.InetAddresses;
import com.google.common.net.InternetDomainName;
import io.cardlane.certs.DevAuthority;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes certificates for local TLS. The authority's key is never written. */
@Command(
    name = "generate",
    description = "Makes a development authority, and server and client certificates from it.")
final class CertsGenerateCommand extends PrintingCommand implements Callable<Integer> {
  private static final List<String> FILES =
      List.of("ca.pem", "server.pem", "server.key", "client.pem", "client.key");
  private static final int MAX_DAYS = 825;

  @Option(names = "--out", paramLabel = "DIR", description = "Where to write. Default: certs.")
  private Path folder = Path.of("certs");

  @Option(
      names = "--host",
      paramLabel = "HOST",
      split = ",",
      description = "A name or address of the server. Default: localhost, 127.0.0.1 and ::1.")
  private List<String> hosts = new ArrayList<>();

  @Option(names = "--days", paramLabel = "N", description = "How long they last. Default: 90.")
  private int days = 90;

  @Option(names = "--force", description = "Replace files that exist.")
  private boolean force;

  @Override
  public Integer call() {
    if (days < 1 || days > MAX_DAYS) {
      throw CommandFailure.usage("--days must be from 1 to " + MAX_DAYS + ".");
    }
    List<String> names =
        hosts.isEmpty()
            ? List.of("localhost", "127.0.0.1", "::1")
            : hosts.stream().map(CertsGenerateCommand::host).toList();
    List<String> existing =
        FILES.stream().filter(name -> Files.exists(folder.resolve(name))).toList();
    if (!force && !existing.isEmpty()) {
      throw CommandFailure.usage(
          folder
              + " already holds "
              + String.join(", ", existing)
              + ". Choose another --out, or add --force to replace them.");
    }
    DevAuthority authority = new DevAuthority(Clock.systemUTC(), Duration.ofDays(days));
    try {
      Files.createDirectories(folder);
      authority.writeCertificate(folder.resolve("ca.pem"));
      authority
          .server(names.toArray(String[]::new))
          .write(folder.resolve("server.pem"), folder.resolve("server.key"));
      authority
          .client("Cardlane development client")
          .write(folder.resolve("client.pem"), folder.resolve("client.key"));
    } catch (IOException unwritable) {
      throw CommandFailure.usage(
          "Cannot write to " + folder + "; --out must be a folder that this user may write to.");
    }
    PrintWriter out = out();
    out.println("Wrote to " + folder + ", valid for " + days + " days:");
    out.println("  ca.pem                  the authority, for `trust` and curl --cacert");
    out.println("  server.pem, server.key  for server.tls: " + String.join(", ", names));
    out.println("  client.pem, client.key  for an acquirer's clientCertificate");
    out.println("They are for development: VTEX needs a certificate from a public authority.");
    return Exit.DONE;
  }

  private static String host(String typed) {
    String host = typed.strip().toLowerCase(Locale.ROOT);
    String domain = host.startsWith("*.") ? host.substring(2) : host;
    boolean ascii = host.chars().allMatch(c -> c < 128);
    if (!ascii || !(InetAddresses.isInetAddress(host) || InternetDomainName.isValid(domain))) {
      throw CommandFailure.usage(
          "--host takes an ASCII name or an IP address, with no scheme or port: " + typed);
    }
    return host;
  }
}
