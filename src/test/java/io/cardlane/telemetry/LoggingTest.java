package io.cardlane.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.spi.LoggingEvent;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.model.Alert;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class LoggingTest {
  private static final Logger LOG = LoggerFactory.getLogger(LoggingTest.class);

  private final ByteArrayOutputStream captured = new ByteArrayOutputStream();
  private final PrintStream original = System.err;

  @BeforeEach
  void capture() {
    Logging.flush();
    System.setErr(new PrintStream(captured, true, UTF_8));
    Logging.apply(new LogSettings(LogSettings.Level.DEBUG, LogSettings.Format.TEXT));
  }

  @AfterEach
  void restore() {
    Logging.flush();
    System.setErr(original);
    Logging.apply(new LogSettings(LogSettings.Level.WARN, LogSettings.Format.TEXT));
  }

  private String log() {
    Logging.flush();
    return captured.toString(UTF_8);
  }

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

    assertThat(log())
        .contains("saw [number] and [card token]", "echo [number] [card token]")
        .doesNotContain("4111", "d799bae");
  }

  @Test
  void aUsersTextCannotForgeALineOrAField() {
    LOG.atInfo()
        .addKeyValue("merchant", "a alert=chargeback")
        .log("order {}", "1\nERROR forged\u001b[2J");

    assertThat(log())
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
                log().lines().filter(each -> each.contains("said")).findFirst().orElseThrow());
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
    AtomicLong written = new AtomicLong();
    QueueAppender appender =
        new QueueAppender(
            lines -> {
              unstuck.join();
              written.addAndGet(lines.lines().count());
            });
    appender.start();
    int total = QueueAppender.CAPACITY * 2;

    for (int i = 0; i < total; i++) {
      appender.doAppend(
          new LoggingEvent(
              "",
              (ch.qos.logback.classic.Logger) LOG,
              ch.qos.logback.classic.Level.INFO,
              "line",
              null,
              null));
    }
    unstuck.complete(null);

    assertThat(appender.dropped()).isPositive();
    await().atMost(Duration.ofMinutes(1)).until(() -> written.get() + appender.dropped() == total);
    appender.stop();
  }

  @Test
  void aFloodOfOneAlertIsCountedAndHidesNoOther() {
    MeterRegistry meters = new SimpleMeterRegistry();
    AlertLog alerts = new AlertLog(meters, Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));

    alerts.raise(Alert.CHARGEBACK, "disputed 4111111111111111");
    IntStream.range(0, 500).forEach(i -> alerts.raise(Alert.DESTINATION_REFUSED, "flood " + i));

    assertThat(log().lines().filter(line -> line.contains("flood")))
        .hasSize(20)
        .allMatch(line -> line.endsWith("alert=destination-refused"));
    assertThat(meters.get("cardlane.alerts").tag("code", "destination-refused").counter().count())
        .isEqualTo(500);
    assertThat(alerts.recent())
        .hasSize(21)
        .map(AlertLog.Raised::message)
        .contains("disputed [number]", "flood 499");
  }
}
