package io.cardlane.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.CapturedLog;
import io.cardlane.model.Alert;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AlertLogTest {
  @AutoClose private final CapturedLog log = new CapturedLog();
  private final MeterRegistry meters = new SimpleMeterRegistry();

  private AlertLog alerts(AlertListener... listeners) {
    return new AlertLog(meters, Clock.fixed(Instant.EPOCH, ZoneOffset.UTC), List.of(listeners));
  }

  @Test
  void aFloodOfOneAlertIsCountedAndHidesNoOther() {
    AlertLog alerts = alerts();

    alerts.raise(Alert.CHARGEBACK, "disputed 4111111111111111");
    IntStream.range(0, 500).forEach(i -> alerts.raise(Alert.DESTINATION_REFUSED, "flood " + i));

    assertThat(log.text().lines().filter(line -> line.contains("flood")))
        .hasSize(20)
        .allMatch(line -> line.endsWith("alert=destination-refused"));
    assertThat(meters.get("cardlane.alerts").tag("code", "destination-refused").counter().count())
        .isEqualTo(500);
    assertThat(alerts.recent())
        .hasSize(21)
        .map(AlertLog.Raised::message)
        .contains("disputed [number]", "flood 499");
  }

  @Test
  void aListenerThatHangsOrThrowsHoldsUpNeitherTheCallerNorAnotherListener() {
    CompletableFuture<Void> released = new CompletableFuture<>();
    List<String> heard = new CopyOnWriteArrayList<>();
    AlertListener throwing =
        (alert, message) -> {
          throw new IllegalStateException("the pager is down");
        };

    try (AlertLog alerts =
        alerts(
            (alert, message) -> released.join(),
            throwing,
            (alert, message) -> heard.add(message))) {
      alerts.raise(Alert.CHARGEBACK, "disputed 4111111111111111");
      alerts.raise(Alert.BREAKER_OPEN, "second");
      await().atMost(Duration.ofMinutes(1)).until(() -> heard.size() == 2);
      released.complete(null);
    }

    assertThat(heard).containsExactly("disputed [number]", "second");
    assertThat(log.text()).contains("failed on chargeback", "the pager is down");
  }
}
