package io.cardlane.chaos;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code serve} process of the built jar. */
final class Node implements AutoCloseable {
  private static final Pattern READY = Pattern.compile("is ready url=(\\S+)");

  private final Path config;
  private final Path folder;
  private int lives;
  private volatile Process process;
  private volatile String url;

  Node(Path config, Path folder) {
    this.config = config;
    this.folder = folder;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /** Empty while it is down, as a load balancer would know. */
  Optional<String> url() {
    return Optional.ofNullable(url);
  }

  void start() throws IOException {
    Path log = folder.resolve("serve-" + ++lives + ".log");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    // A node lives for seconds, too short to repay the optimising compiler.
    process =
        new ProcessBuilder(
                java,
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + folder,
                "-jar",
                System.getProperty("jar", "target/cardlane.jar"),
                "serve",
                "--config",
                config.toString())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()))
            .start();
    url =
        await()
            .atMost(Duration.ofMinutes(2))
            .failFast("serve ended; see " + log, () -> !process.isAlive())
            .until(() -> READY.matcher(Files.readString(log)), Matcher::find)
            .group(1);
  }

  /** SIGKILL. */
  void kill() {
    requireAlive();
    close();
  }

  /** SIGSTOP, and SIGCONT after this long. It wakes with its calls half made. */
  void pause(Duration length) throws IOException, InterruptedException {
    String address = url;
    signal("STOP", process.pid());
    url = null;
    Thread.sleep(length.toMillis());
    signal("CONT", process.pid());
    url = address;
  }

  static void signal(String name, long pid) throws IOException, InterruptedException {
    if (new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid).start().waitFor() != 0) {
      throw new IllegalStateException("cannot send SIG" + name + " to process " + pid);
    }
  }

  void requireAlive() {
    if (!process.isAlive()) {
      throw new IllegalStateException("a node ended by itself; see its log in " + folder);
    }
  }

  @Override
  public void close() {
    url = null;
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }
}
