package io.cardlane.serve;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.serve.logs.Masking;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Counts every alert, logs a bounded number of each code, keeps the latest for the console, and
 * tells the listeners.
 */
public final class AlertLog implements Alerts, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AlertLog.class);
  private static final int LINES_PER_MINUTE = 20;
  private static final int KEPT_PER_CODE = 20;

  public record Raised(Instant at, Alert alert, String message) {}

  /** Each code has its own allowance, so that a flood of one hides no other. */
  private record Channel(Counter counter, AtomicReference<Minute> minute, Deque<Raised> latest) {}

  private record Minute(long number, long raised) {}

  private final Map<Alert, Channel> channels = new EnumMap<>(Alert.class);
  private final Clock clock;
  private final List<AlertDelivery> deliveries;

  AlertLog(MeterRegistry meters, Clock clock, List<AlertListener> listeners) {
    this.clock = clock;
    this.deliveries = listeners.stream().map(AlertDelivery::new).toList();
    for (Alert alert : Alert.values()) {
      Counter counter =
          Counter.builder("cardlane.alerts")
              .description("Alerts raised")
              .tag("code", alert.code())
              .register(meters);
      channels.put(
          alert,
          new Channel(
              counter, new AtomicReference<>(new Minute(0, 0)), new ConcurrentLinkedDeque<>()));
    }
  }

  @Override
  public void raise(Alert alert, String message) {
    Channel channel = requireNonNull(channels.get(alert));
    Instant now = clock.instant();
    channel.counter().increment();
    deliveries.forEach(delivery -> delivery.raise(alert, message));
    channel.latest().addFirst(new Raised(now, alert, message));
    if (channel.latest().size() > KEPT_PER_CODE) {
      channel.latest().pollLast();
    }
    long number = now.getEpochSecond() / 60;
    long raised =
        channel
            .minute()
            .updateAndGet(
                last -> new Minute(number, last.number() == number ? last.raised() + 1 : 1))
            .raised();
    if (raised <= LINES_PER_MINUTE) {
      String note =
          raised == LINES_PER_MINUTE
              ? " (more of these within this minute are counted, not logged)"
              : "";
      LOG.atWarn().addKeyValue("alert", alert.code()).log("{}{}", message, note);
    }
  }

  /** The latest of each code since this process started, newest first. */
  public List<Raised> recent() {
    return channels.values().stream()
        .flatMap(channel -> channel.latest().stream())
        .map(raised -> new Raised(raised.at(), raised.alert(), Masking.clean(raised.message())))
        .sorted(Comparator.comparing(Raised::at).reversed())
        .toList();
  }

  /** How many were raised since this process started. */
  public long count(Alert alert) {
    return (long) requireNonNull(channels.get(alert)).counter().count();
  }

  @Override
  public void close() {
    deliveries.forEach(AlertDelivery::close);
  }
}
