package io.cardlane.serve;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;

/**
 * What waits for an operator, from the ledger. Unlike the alert counters, it outlasts a restart.
 */
final class AttentionGauges implements AutoCloseable {
  private static final Duration REFRESH = Duration.ofSeconds(30);
  private static final int LIMIT = 500;

  private final Disposable refreshing;
  private volatile List<List<PaymentView.Concern>> concerns = List.of();

  AttentionGauges(PaymentDesk desk, MeterRegistry meters, Clock clock) {
    Gauge.builder("cardlane.payments.attention", () -> concerns.size())
        .description("Payments that are unknown or have an open alert, up to " + LIMIT)
        .register(meters);
    Gauge.builder("cardlane.payments.unknown.oldest", () -> oldestUnknown(clock.instant()))
        .baseUnit("seconds")
        .description("How long the oldest unknown call has been unknown")
        .register(meters);
    refreshing =
        Flux.interval(Duration.ofSeconds(5), REFRESH)
            .onBackpressureDrop()
            .concatMap(
                tick ->
                    desk.needingAttention(LIMIT).onErrorComplete(LedgerUnavailableException.class))
            .subscribe(views -> concerns = views.stream().map(PaymentView::concerns).toList());
  }

  @Override
  public void close() {
    refreshing.dispose();
  }

  private long oldestUnknown(Instant now) {
    return concerns.stream()
        .flatMap(List::stream)
        .filter(concern -> concern.code().equals("unknown"))
        .mapToLong(concern -> Duration.between(concern.since(), now).toSeconds())
        .max()
        .orElse(0);
  }
}
