package io.cardlane.serve.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.CapturedLog;
import io.cardlane.config.LogSettings;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LoggingTest {
  private static final Logger LOG = LoggerFactory.getLogger(LoggingTest.class);

  @AutoClose private final CapturedLog log = new CapturedLog();

  @ParameterizedTest
  @EnumSource(LogSettings.Format.class)
  void cardDataIsMaskedInMessagesFieldsAndCauses(LogSettings.Format format) {
    Logging.apply(new LogSettings(LogSettings.Level.DEBUG, format));

    LOG.atWarn()
        .addKeyValue("paymentId", "x4111111111111111")
        .setCause(
            new IOException(
                "outer",
                new IOException("echo 4111 1111 1111 1111 %23vtex%23token%23d799bae%23csc%23")))
        .log("saw {} and {}", "4111111111111111", "#vtex#token#d799bae#number#");

    assertThat(log.text())
        .contains("saw [number] and [card token]", "echo [number] [card token]")
        .doesNotContain("41111111", "4111 1111", "1111 1111", "d799bae");
  }

  @Test
  void aUsersTextCannotForgeALineOrAField() {
    LOG.atInfo()
        .addKeyValue("merchant", "a alert=chargeback")
        .log("order {}", "1\nERROR forged\u001b[2J");

    assertThat(log.text())
        .contains(
            "INFO LoggingTest: order 1\\u000aERROR forged\\u001b[2J merchant=\"a alert=chargeback\"\n");
  }

  @Test
  void aJsonLineCarriesTheWholePaymentId() throws IOException {
    Logging.apply(new LogSettings(LogSettings.Level.INFO, LogSettings.Format.JSON));

    LOG.atInfo().addKeyValue("paymentId", "F5C14022938475610293A4B3E07ED7E8").log("said \"yes\"");

    JsonNode line =
        new ObjectMapper()
            .readTree(
                log.text().lines().filter(each -> each.contains("said")).findFirst().orElseThrow());
    assertThat(line.get("paymentId").asText()).isEqualTo("F5C14022938475610293A4B3E07ED7E8");
    assertThat(line.get("message").asText()).isEqualTo("said \"yes\"");
    assertThat(line.get("level").asText()).isEqualTo("INFO");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "reactor.netty.http.client.HttpClient",
        "io.netty.handler",
        "org.springframework.jdbc.core",
        "com.zaxxer.hikari"
      })
  void librariesStayQuietAtDebugLevel(String library) {
    assertThat(LOG.isDebugEnabled()).isTrue();
    assertThat(LoggerFactory.getLogger(library).isInfoEnabled()).isFalse();
  }

  @Test
  void aStuckReaderCostsLinesAndNeverTheCallersTime() {
    CompletableFuture<Void> unstuck = new CompletableFuture<>();
    System.setErr(
        new PrintStream(System.err, true, UTF_8) {
          @Override
          public void write(byte[] bytes, int offset, int length) {
            unstuck.join();
            super.write(bytes, offset, length);
          }
        });
    long droppedBefore = Logging.droppedLines();
    int total = StandardError.CAPACITY * 2;

    IntStream.range(0, total).forEach(i -> LOG.info("one of many"));
    unstuck.complete(null);

    long dropped = Logging.droppedLines() - droppedBefore;
    assertThat(dropped).isPositive();
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () ->
                log.text().lines().filter(line -> line.endsWith("one of many")).count()
                    >= total - dropped);
  }
}
