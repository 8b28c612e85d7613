package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.FreePort;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.SandboxDeployment;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** {@code serve} in a JVM of its own with a 256 MB heap, which a test can really kill. */
public final class ServeProcess implements AutoCloseable {
  private final Path folder;
  private final Path config;
  private final int port;
  private Process process;

  public ServeProcess(Path folder, SandboxDeployment deployment) {
    port = FreePort.next();
    deployment.section("server").put("port", port);
    this.folder = folder;
    this.config = deployment.write();
  }

  public int port() {
    return port;
  }

  /** Starts it, or starts it again, and waits for its manifest. */
  public void start(Class<?> main, GatewayClient gateway) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:+AllowRedefinitionToAddDeleteMethods",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                "serve",
                "--config",
                config.toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(folder.resolve("serve.log").toFile()))
            .start();
    await()
        .atMost(Duration.ofMinutes(3))
        .until(
            () ->
                !process.isAlive()
                    || gateway
                        .get("/manifest")
                        .map(answer -> answer.status() == 200)
                        .onErrorReturn(false)
                        .block());
    assertThat(process.isAlive()).as(log()).isTrue();
  }

  public String log() throws IOException {
    return Files.readString(folder.resolve("serve.log"), StandardCharsets.ISO_8859_1);
  }

  /** SIGTERM. */
  public CompletableFuture<Process> stop() {
    process.destroy();
    return process.onExit();
  }

  /** SIGKILL. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    kill();
  }
}
