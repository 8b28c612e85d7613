package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MainTest {
  @TempDir Path folder;

  @Test
  void withNoCommandItListsThemAll() {
    Run run = Run.of();

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("serve", "init", "allowlist");
  }

  @Test
  void aMistypedCommandGetsTheNearest() {
    Run run = Run.of("serv");

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("Did you mean: cardlane serve");
  }

  @Test
  void helpAndVersionGoToStandardOutput() {
    assertThat(Run.of("--version").out()).startsWith("cardlane ");
    assertThat(Run.of("init", "--help").out()).contains("--acquirer", "rede");
    assertThat(Run.of("serve", "--help").exit()).isZero();
  }

  @Test
  void missingSettingsPointToInit() {
    Run run = Run.of("serve", "--config", folder.resolve("none.yaml"));

    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("none.yaml: no such file", "cardlane init").hasLineCount(1);
  }

  @Test
  void aReviewersCommandLoadsNeitherNettyNorSpring() throws Exception {
    Path classes = folder.resolve("classes.log");
    Process check =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Xlog:class+load",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "allowlist",
                "check")
            .redirectErrorStream(true)
            .redirectOutput(classes.toFile())
            .start();

    assertThat(check.waitFor()).isZero();
    assertThat(Files.readString(classes))
        .contains("io.cardlane.review.Lint")
        .doesNotContain("] io.netty.", "] org.springframework.");
  }
}
