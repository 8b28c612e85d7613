package io.cardlane.bench;

import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.ledger.TestPostgres;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * The parts of {@code bin/benchmark}. Results go to standard output and progress to standard error.
 */
public final class Benchmark {
  private static final List<String> PARTS =
      List.of("core", "mapped", "scale", "tls", "postgres", "slow", "start", "statement", "daily");

  /** Cardlane with no peer, for profiling. It runs only when named. */
  private static final String ALONE = "alone";

  private static final int ROUNDS = 3;
  private static final int CONNECTIONS = 64;
  private static final int FIXED_RATE = 1000;
  private static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("warm-up", 35));
  private static final Duration ROUND = Duration.ofSeconds(5);
  private static final String RATE = "Requests/s";
  private static final String CPU = "CPU per request, us";
  private static final String MEMORY = "Resident, MB";
  private static final String START = "Seconds";
  private static final String CARDLANE = "Cardlane";

  private final EventLoopGroup loop = new NioEventLoopGroup(1);
  private final Path folder;
  private final Upstream plain = new Upstream(loop, null);
  private final Upstream secure;
  private final SslContext trust;

  private Benchmark(Path folder) throws IOException {
    this.folder = folder;
    Path certs = Files.createDirectory(folder.resolve("certs"));
    DevAuthority authority = DevAuthority.create();
    Identity server = authority.server("127.0.0.1");
    authority.writeCertificate(certs.resolve("ca.pem"));
    server.write(certs.resolve("server.pem"), certs.resolve("server.key"));
    secure = new Upstream(loop, SslContextBuilder.forServer(server.keyManager()).build());
    trust = SslContextBuilder.forClient().trustManager(authority.certificate()).build();
  }

  public static void main(String[] args) throws Exception {
    if (!Stream.of(args).allMatch(part -> PARTS.contains(part) || part.equals(ALONE))) {
      System.err.println("The parts are " + String.join(", ", PARTS) + " and " + ALONE);
      System.exit(2);
    }
    // Under target, because a temporary folder in memory would make every commit free.
    Path folder = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "bench");
    Benchmark benchmark = new Benchmark(folder);
    try {
      System.out.printf(
          "%d cores, Java %s, a Create of %,d bytes%n",
          Runtime.getRuntime().availableProcessors(),
          Runtime.version(),
          new Creates(benchmark.plain.url, 1).bodyLength);
      for (String part : args.length == 0 ? PARTS : List.of(args)) {
        benchmark.run(part);
      }
    } finally {
      benchmark.loop.shutdownGracefully();
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  private void run(String part) throws Exception {
    progress(part + ": starting");
    Subjects subjects = new Subjects(folder, part.equals("tls") ? secure : plain);
    switch (part) {
      case "core" -> againstPeers("Plain HTTP", subjects, null);
      case "tls" -> againstPeers("TLS on both sides", subjects, trust);
      case "mapped" -> mapped(subjects);
      case ALONE -> alone(subjects);
      case "scale" -> scale(subjects);
      case "postgres" -> postgres(subjects);
      case "slow" -> slowAcquirer(subjects);
      case "statement" -> StatementBenchmark.run(subjects, new PaymentCopies(loop, subjects));
      case "daily" ->
          DailyRunBenchmark.run(loop, plain, subjects, new PaymentCopies(loop, subjects), WARM_UP);
      default -> start(subjects);
    }
  }

  private void againstPeers(String title, Subjects subjects, SslContext tls) throws Exception {
    try (Subject relay = subjects.relay();
        Subject gateway = subjects.gateway();
        Subject cardlane = subjects.cardlane(CARDLANE)) {
      Figures figures = alternate(List.of(relay, gateway, cardlane), tls, tls == null);
      figures.print(title);
      for (String measure : List.of(RATE, CPU, MEMORY)) {
        figures.printRatio(measure, CARDLANE, relay.name);
        figures.printRatio(measure, CARDLANE, gateway.name);
      }
    }
  }

  private void alone(Subjects subjects) throws Exception {
    try (Subject cardlane = subjects.cardlane(CARDLANE)) {
      alternate(List.of(cardlane), null, true).print("Alone");
    }
  }

  private void mapped(Subjects subjects) throws Exception {
    try (Subject builtIn = subjects.cardlane("Rede's adapter");
        Subject mapped = subjects.mapped("Rede's mapping")) {
      Figures figures = alternate(List.of(builtIn, mapped), null, false);
      figures.print("A mapping");
      figures.printRatio(CPU, mapped.name, builtIn.name);
    }
  }

  private void scale(Subjects subjects) throws Exception {
    try (Subject full = subjects.cardlane("A million payments stored", 1, 1_000_000);
        Subject crowded = subjects.cardlane("1,000 merchants and entries", 1000, 0);
        Subject empty = subjects.cardlane("Empty at the start")) {
      Figures figures = alternate(List.of(empty, full, crowded), null, false);
      figures.print("Scale");
      figures.printRatio(RATE, full.name, empty.name);
      figures.printRatio(RATE, crowded.name, empty.name);
    }
  }

  private void postgres(Subjects subjects) throws Exception {
    try (EmbeddedPostgres server = TestPostgres.durable().start();
        Subject one = subjects.cardlane("One node", TestPostgres.schema(server, "one"), 1);
        Subject two = subjects.cardlane("Two nodes", TestPostgres.schema(server, "two"), 2)) {
      Figures figures = alternate(List.of(one, two), null, false);
      figures.print("PostgreSQL");
      figures.printRatio(RATE, two.name, one.name);
    }
  }

  private void slowAcquirer(Subjects subjects) throws Exception {
    try (Subject cardlane = subjects.cardlane(CARDLANE)) {
      saturate(cardlane, null, CONNECTIONS, WARM_UP);
      plain.delay = Duration.ofSeconds(2);
      for (int payments : List.of(2000, 3000, 9000)) {
        progress("slow: " + payments + " at once");
        plain.peak.set(0);
        Load.Result result = saturate(cardlane, null, payments, Duration.ofSeconds(8));
        System.out.printf(
            "%,d connections for 8 s, an acquirer that takes 2 s, 256 MB heap: %,d approved, %,d shed or failed; %,d at the acquirer at once; the slowest took %,.0f ms%n",
            payments, result.approved(), result.others(), plain.peak.get(), result.millisAt(100));
      }
    } finally {
      plain.delay = Duration.ZERO;
    }
  }

  private void start(Subjects subjects) throws Exception {
    Figures figures = new Figures();
    String check = "allowlist check, whole process";
    for (int round = 1; round <= ROUNDS; round++) {
      progress("start: round " + round);
      try (Subject relay = subjects.relay()) {
        figures.add(relay.name, START, relay.secondsToStart);
      }
      try (Subject gateway = subjects.gateway()) {
        figures.add(gateway.name, START, gateway.secondsToStart);
      }
      Subject fresh = subjects.cardlane("Cardlane, making its ledger");
      fresh.close();
      figures.add(fresh.name, START, fresh.secondsToStart);
      try (Subject again = subjects.restart(CARDLANE, fresh)) {
        figures.add(CARDLANE, START, again.secondsToStart);
      }
      figures.add(check, START, subjects.check(fresh.settings));
    }
    figures.print("Start to ready");
    figures.printRatio(START, CARDLANE, "Spring Cloud Gateway");
    figures.printRatio(START, check, CARDLANE);
  }

  private Figures alternate(List<Subject> subjects, SslContext tls, boolean withLatency)
      throws Exception {
    for (Subject subject : subjects) {
      progress(subject.name + ": warming up");
      saturate(subject, tls, CONNECTIONS, WARM_UP.multipliedBy(subject.ports.size()));
    }
    Figures figures = new Figures();
    for (int round = 1; round <= ROUNDS; round++) {
      for (Subject subject : subjects) {
        progress(subject.name + ": round " + round + " of " + ROUNDS);
        Duration cpu = subject.cpu();
        Load.Result result = saturate(subject, tls, CONNECTIONS, ROUND);
        figures.add(subject.name, RATE, result.perSecond());
        figures.add(
            subject.name, CPU, subject.cpu().minus(cpu).toNanos() / 1000.0 / result.approved());
        figures.add(subject.name, MEMORY, subject.residentMegabytes());
        if (withLatency) {
          measureLatency(subject, figures);
        }
      }
    }
    return figures;
  }

  private void measureLatency(Subject subject, Figures figures) throws Exception {
    try (Load load = new Load(loop, subject, null, CONNECTIONS)) {
      Load.Result result = load.atRate(FIXED_RATE, Duration.ofSeconds(3));
      figures.add(subject.name, "p50 at 1,000/s, ms", result.millisAt(50));
      figures.add(subject.name, "p99 at 1,000/s, ms", result.millisAt(99));
    }
    Subject alone = new Subject("Upstream", subject.creates);
    alone.ports.add(URI.create(plain.url).getPort());
    double through = saturate(subject, null, 1, Duration.ofSeconds(1)).millisAt(50);
    figures.add(
        subject.name,
        "Added, one connection, ms",
        through - saturate(alone, null, 1, Duration.ofMillis(200)).millisAt(50));
  }

  private Load.Result saturate(Subject subject, SslContext tls, int connections, Duration length)
      throws Exception {
    try (Load load = new Load(loop, subject, tls, connections)) {
      return load.saturate(length);
    }
  }

  static void progress(String step) {
    System.err.println("... " + step);
  }
}
