package io.cardlane.allowlist;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays the fuzzer's seeds and finds without its agent, which would slow every other test. */
class FuzzInputsTest {
  @ParameterizedTest
  @MethodSource
  void urls(Path input) throws IOException {
    Invariants.ofUrl(Files.readAllBytes(input));
  }

  @ParameterizedTest
  @MethodSource
  void policies(Path input) throws IOException {
    Invariants.ofPolicy(Files.readAllBytes(input));
  }

  static Stream<Path> urls() throws IOException {
    return inputsOf("UrlFuzzTest");
  }

  static Stream<Path> policies() throws IOException {
    return inputsOf("PolicyFuzzTest");
  }

  private static Stream<Path> inputsOf(String test) throws IOException {
    return Files.walk(Path.of("src/test/resources/io/cardlane/allowlist", test + "Inputs"))
        .filter(Files::isRegularFile);
  }
}
