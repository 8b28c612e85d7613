package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertsCommandTest {
  @TempDir Path folder;
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @Test
  void generatedFilesPassTheCheckAndTheirKeysArePrivate() throws IOException {
    assertThat(certs("generate", "--out", folder, "--host", "Pay.Local.Test,127.0.0.1")).isZero();

    assertThat(
            certs(
                "check",
                "--strict",
                folder.resolve("server.pem"),
                "--key",
                folder.resolve("server.key")))
        .isZero();
    assertThat(Files.getPosixFilePermissions(folder.resolve("server.key")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(certs("list", "--json", folder.resolve("server.pem"))).isZero();
    assertThat(new ObjectMapper().readTree(out.toString()).at("/0/hosts"))
        .map(JsonNode::asText)
        .containsExactly("pay.local.test", "127.0.0.1");
  }

  @Test
  void aMismatchFailsAndANearExpiryFailsOnlyTheStrictCheck() {
    certs("generate", "--out", folder, "--days", 5);

    assertThat(certs("check", folder.resolve("server.pem"), "--key", folder.resolve("client.key")))
        .isOne();
    assertThat(out.toString()).contains("does not belong");
    assertThat(certs("check", folder.resolve("ca.pem"))).isZero();
    assertThat(certs("check", "--strict", folder.resolve("ca.pem"))).isOne();
    assertThat(out.toString()).contains("expires on");
  }

  @Test
  void generateReplacesNothingUnlessForcedAndRefusesAUrlAsAHost() throws IOException {
    Files.writeString(folder.resolve("server.key"), "precious");

    assertThat(certs("generate", "--out", folder)).isEqualTo(2);
    assertThat(certs("generate", "--out", folder, "--force", "--host", "https://localhost"))
        .isEqualTo(2);

    assertThat(err.toString()).contains("--force", "no scheme or port");
    assertThat(folder.resolve("server.key")).hasContent("precious");
    assertThat(certs("generate", "--out", folder, "--force")).isZero();
  }

  private int certs(Object... arguments) {
    out.getBuffer().setLength(0);
    return Main.run(
        new PrintWriter(out),
        new PrintWriter(err),
        Stream.concat(Stream.of("certs"), Stream.of(arguments).map(String::valueOf))
            .toArray(String[]::new));
  }
}
