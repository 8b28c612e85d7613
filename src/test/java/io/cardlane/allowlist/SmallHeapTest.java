package io.cardlane.allowlist;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.config.Settings;
import io.cardlane.yaml.InvalidFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files within the size limit, read by a JVM that ends at its first OutOfMemoryError. */
class SmallHeapTest {
  private static final String DENY = "version: 1\ndeny:\n";

  @TempDir Path folder;

  @Test
  void aFileThatCannotFitIsRefusedAndReloadingGoesOn() throws Exception {
    Path output = folder.resolve("output.txt");
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName(),
                folder.toString())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(jvm.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      jvm.destroyForcibly();
    }

    assertThat(jvm.exitValue()).as(Files.readString(output)).isZero();
    List<String> results =
        Files.readAllLines(output).stream().filter(line -> line.startsWith("> ")).toList();
    assertThat(results)
        .satisfiesExactly(
            line ->
                assertThat(line).contains("a.yaml: holds more than the limit of 1,000,000 values"),
            line -> assertThat(line).contains("a.yaml: has more than 1,000 mistakes"),
            line -> assertThat(line).contains("a.yaml: needs more memory than is left"),
            line -> assertThat(line).isEqualTo("> 60000 entries"),
            line ->
                assertThat(line)
                    .contains("cardlane.yaml: holds more than the limit of 1,000,000 values"),
            line ->
                assertThat(line).contains("longer than the limit of 8 MiB once it is filled in"));
  }

  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Path allowlist = Files.createDirectory(folder.resolve("allowlist"));
    String fourMillionValues = "allow: [" + ("a,".repeat(1000) + "\n").repeat(4000) + "]";
    String longReason =
        "- {id: x, url: 'https://a.example', reason: &long '"
            + ("word ".repeat(20) + "\n  ").repeat(10_000)
            + "'}\n";
    try (LivePolicy live =
        new LivePolicy(allowlist, (alert, message) -> System.out.println("> " + message))) {
      live.onChange(policy -> System.out.println("> " + policy.entries().size() + " entries"));
      for (String text :
          List.of(
              fourMillionValues,
              DENY + "- {}\n".repeat(400_000),
              DENY
                  + longReason
                  + lines(1000, i -> "- {id: e" + i + ", url: 'https://a.example', reason: *long}"),
              DENY
                  + lines(
                      60_000, i -> "- {id: e" + i + ", url: 'https://h" + i + ".example/v1/*'}"))) {
        Files.writeString(allowlist.resolve("a.yaml"), text);
        live.poll();
        live.poll();
      }
    }
    Files.writeString(folder.resolve("secret"), "x".repeat(1 << 20));
    for (String text :
        List.of(fourMillionValues, "admin:\n  token: " + "${file:secret}".repeat(1000))) {
      try {
        Settings.read(Files.writeString(folder.resolve("cardlane.yaml"), text));
      } catch (InvalidFileException refused) {
        System.out.println("> " + refused.getMessage().replace('\n', ' '));
      }
    }
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n"));
  }
}
