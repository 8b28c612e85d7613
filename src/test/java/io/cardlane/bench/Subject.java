package io.cardlane.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.payment.PaymentDesk;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import reactor.core.publisher.Flux;

/** What is being measured: one process, or several nodes that share the load. */
final class Subject implements AutoCloseable {
  private static final Duration START_LIMIT = Duration.ofSeconds(90);

  final String name;
  final Creates creates;
  final List<Integer> ports = new ArrayList<>();
  final BitSet approved = new BitSet();
  int sent;
  long others;
  double secondsToStart;

  /** Null for a peer, which has no ledger. */
  Path settings;

  private final List<Process> processes = new ArrayList<>();

  Subject(String name, Creates creates) {
    this.name = name;
    this.creates = creates;
  }

  /** Ready is when the port first answers an HTTP request; under TLS, with anything at all. */
  Subject start(List<String> command, int port, Path log) throws IOException, InterruptedException {
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    processes.add(process);
    ports.add(port);
    while (!answers(port)) {
      if (!process.isAlive() || System.nanoTime() - start > START_LIMIT.toNanos()) {
        throw new IOException(name + " did not start:\n" + Files.readString(log));
      }
      Thread.sleep(10);
    }
    secondsToStart = (System.nanoTime() - start) / 1e9;
    return this;
  }

  Duration cpu() {
    return processes.stream()
        .map(process -> process.info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** As ps reports it, summed over the nodes. */
  double residentMegabytes() throws IOException {
    double kilobytes = 0;
    for (Process process : processes) {
      Process ps =
          new ProcessBuilder("ps", "-o", "rss=", "-p", Long.toString(process.pid())).start();
      kilobytes += Long.parseLong(new String(ps.getInputStream().readAllBytes(), UTF_8).strip());
    }
    return kilobytes / 1024;
  }

  /** Kills it, and then fails unless its ledger holds every payment that it approved. */
  @Override
  public void close() {
    // A flight recording is written only on an orderly exit.
    processes.forEach(
        System.getenv("CARDLANE_OPTS") == null ? Process::destroyForcibly : Process::destroy);
    processes.forEach(process -> process.onExit().join());
    if (settings == null || approved.isEmpty()) {
      return;
    }
    try (Ledger ledger = Ledger.attach(Settings.read(settings).store(), Clock.systemUTC())) {
      PaymentDesk desk = new PaymentDesk(ledger.payments(), ledger.audit(), Clock.systemUTC());
      long held =
          Flux.fromStream(approved.stream().boxed())
              .flatMap(serial -> desk.show(creates.key(serial)), 64)
              .filter(view -> view.status().equals("approved"))
              .count()
              .block();
      System.out.printf(
          "%s: after it was killed its ledger holds %,d of %,d approved payments; %,d other answers%n",
          name, held, approved.cardinality(), others);
      if (held != approved.cardinality()) {
        throw new IllegalStateException(name + " lost payments");
      }
    }
  }

  private static boolean answers(int port) {
    try (Socket socket = new Socket("127.0.0.1", port)) {
      socket.setSoTimeout((int) START_LIMIT.toMillis());
      socket
          .getOutputStream()
          .write(
              "GET /manifest HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n\r\n"
                  .getBytes(UTF_8));
      socket.getInputStream().read();
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }
}
